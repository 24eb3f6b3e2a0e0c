import { describe, expect, test } from 'vitest';
import { diverging, sequential, seriesColours, themes } from './palette.js';

// Machado, Oliveira and Fernandes (2009), IEEE Trans. Vis. Comput. Graph. 15, 1291: severity 1, on linear sRGB.
const visions = {
  normal: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  protanopia: [
    [0.152286, 1.052583, -0.204868],
    [0.114503, 0.786281, 0.099216],
    [-0.003882, -0.048116, 1.051998],
  ],
  deuteranopia: [
    [0.367322, 0.860646, -0.227968],
    [0.280085, 0.672501, 0.047413],
    [-0.01182, 0.04294, 0.968881],
  ],
  tritanopia: [
    [1.255528, -0.076749, -0.178779],
    [-0.078411, 0.930809, 0.147602],
    [0.004733, 0.691367, 0.3039],
  ],
};
// Ottosson's Oklab (2020), in which black is 1 from white, and about 0.02 is just noticeable.
const toCones = [
  [0.4122214708, 0.5363325363, 0.0514459929],
  [0.2119034982, 0.6806995451, 0.1073969566],
  [0.0883024619, 0.2817188376, 0.6299787005],
];
const toOklab = [
  [0.2104542553, 0.793617785, -0.0040720468],
  [1.9779984951, -2.428592205, 0.4505937099],
  [0.0259040371, 0.7827717662, -0.808675766],
];
const noticeable = 0.02;

const times = (matrix, vector) => matrix.map((row) => row.reduce((sum, item, index) => sum + item * vector[index], 0));
const linear = (level) => (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4);

function seen(colour, vision) {
  const light = Array.from(Buffer.from(colour.slice(1), 'hex'), (byte) => linear(byte / 255));
  const simulated = times(vision, light).map((level) => Math.min(1, Math.max(0, level)));
  return times(toOklab, times(toCones, simulated).map(Math.cbrt));
}

function distance(one, other, vision) {
  const [first, second] = [seen(one, vision), seen(other, vision)];
  return Math.hypot(...first.map((value, index) => value - second[index]));
}

test('the measure finds a red and a green that deuteranopes confuse', () => {
  expect(distance('#000000', '#ffffff', visions.normal)).toBeCloseTo(1, 6);
  expect(distance('#d62728', '#2ca02c', visions.normal)).toBeGreaterThan(15 * noticeable);
  expect(distance('#d62728', '#2ca02c', visions.deuteranopia)).toBeLessThan(3 * noticeable);
});

describe.each(Object.entries(visions))('with %s vision', (_, vision) => {
  test.each(Object.entries(themes))('the series differ from each other and from the %s paper', (__, { ink, paper }) => {
    const all = [...seriesColours, ink, paper];
    const pairs = all.flatMap((one, index) => all.slice(0, index).map((other) => [one, other]));
    expect(pairs.filter(([one, other]) => distance(one, other, vision) < 3 * noticeable)).toEqual([]);
  });

  test('a colour map grows lighter at every step, and the two signs differ', () => {
    for (const colours of [sequential, diverging.slice(0, 5), diverging.slice(4).reverse()]) {
      const lightness = colours.map((colour) => seen(colour, vision)[0]);
      expect(Math.min(...lightness.slice(1).map((own, below) => own - lightness[below]))).toBeGreaterThan(noticeable);
    }
    for (const step of [0, 1, 2, 3])
      expect(distance(diverging[step], diverging[8 - step], vision)).toBeGreaterThan(3 * noticeable);
  });
});
