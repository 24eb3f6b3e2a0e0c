import { createCanvas, loadImage } from 'canvas';
import { expect, test } from 'vitest';
import { sketchPicture } from './colour-map.js';
import { sketchSnapshot } from './snapshot.js';
import { picture, snapshot } from './testing.js';

/** The colour at a place of the map, measured from 0 to 1 from its lower left corner. */
async function colours({ drawing }) {
  const image = await loadImage(Buffer.from(drawing.map.image.split(',')[1], 'base64'));
  const context = createCanvas(image.width, image.height).getContext('2d');
  context.drawImage(image, 0, 0);
  return (x, y) => {
    const { data } = context.getImageData(Math.floor(x * image.width), Math.floor((1 - y) * image.height), 1, 1);
    return `#${Buffer.from(data.subarray(0, 3)).toString('hex')}`;
  };
}

test('stretched cells lie where their faces are, and a missing value is black', async () => {
  const x = { label: 'x', unit: 'm', faces: [0, 0.1, 1] };
  const sketch = sketchPicture(picture(2, { x, values: [1, 3, null, 2] }));
  const at = await colours(sketch);
  const map = sketch.drawing.map.colours;
  expect([at(0.09, 0.2), at(0.11, 0.2), at(0.09, 0.8), at(0.11, 0.8)]).toEqual([map[0], map[8], '#000000', map[4]]);
  expect(sketch.remark).toBe('Black: 1 cell without a finite value.');
});

test('values of both signs get a map whose neutral middle is zero', async () => {
  const sketch = sketchPicture(picture(2, { values: [0, -1, 4, 2] }));
  expect(sketch.drawing.map.scale).toMatchObject({ min: -4, max: 4 });
  expect((await colours(sketch))(0.2, 0.2)).toBe('#dddddd');
});

test('a very long picture is said not to be to scale', () => {
  expect(sketchPicture(picture(1, { x: { label: 'x', unit: 'm', faces: [0, 50] } })).remark).toBe('Not to scale.');
});

test('a large picture is a small image', () => {
  expect(JSON.stringify(sketchPicture(picture(500)).drawing).length).toBeLessThan(150_000);
});

test('a disc is round, has its place and its colour, and lies over earlier ones', async () => {
  const discs = [
    [0.5, 0.25, 0.2, 1],
    [0.7, 0.25, 0.1, 3],
    [2, 1, 0.1, null],
    [null, 0, 1, 2],
  ];
  const sketch = sketchSnapshot(snapshot({ discs, omitted: 6 }));
  const at = await colours(sketch);
  const map = sketch.drawing.map.colours;
  expect([at(0.16, 0.25), at(0.25, 0.44), at(0.33, 0.25), at(0.99, 0.99)]).toEqual([map[0], map[0], map[8], '#000000']);
  expect([at(0.14, 0.25), at(0.25, 0.46), at(0.17, 0.41)]).toEqual(['#ffffff', '#ffffff', '#ffffff']);
  expect(sketch.drawing.map.aspect).toBe(2);
  expect(sketch.remark).toBe(
    '4 of 10 particles are shown. 1 particle not drawn: not finite. Black: 1 particle without a finite value.',
  );
});
