// VTK's XML formats, with the arrays inline in base64: exact, and still well-formed XML.
import type { Cloud, Domain, Measured } from '../kind.js';

type Column = Float64Array | Int32Array;

/** A multiple of three, so that the pieces join into one base64 text. */
const pieceBytes = 3 * 2 ** 14;

function interleaved(components: readonly Column[]): Column {
  if (components.length === 1) return components[0];
  const values = new Float64Array(components.length * components[0].length);
  for (const [offset, column] of components.entries())
    for (let index = 0; index < column.length; index++) values[index * components.length + offset] = column[index];
  return values;
}

/** Where each rank has a share of the points or cells, in order. */
export interface Pool {
  /** On all ranks. */
  readonly count: number;
  /** The whole in pieces, on the rank that writes. */
  funnel(own: Float64Array): Iterable<Float64Array>;
}

function* dataArray(name: string, components: readonly Column[], pool?: Pool): Generator<string> {
  const own = interleaved(components);
  const integers = own instanceof Int32Array;
  yield `<DataArray type="${integers ? 'Int32' : 'Float64'}" Name="${name}" NumberOfComponents="${components.length}" format="binary">\n`;
  const length = pool ? pool.count * components.length : own.length;
  let bytes = Buffer.from(BigUint64Array.of(BigInt(length * own.BYTES_PER_ELEMENT)).buffer);
  for (const piece of pool?.funnel(integers ? new Float64Array(own) : own) ?? [own]) {
    const values = integers ? new Int32Array(piece) : piece;
    bytes = Buffer.concat([bytes, new Uint8Array(values.buffer, values.byteOffset, values.byteLength)]);
    for (; bytes.length >= pieceBytes; bytes = bytes.subarray(pieceBytes))
      yield bytes.toString('base64', 0, pieceBytes);
  }
  yield `${bytes.toString('base64')}\n</DataArray>\n`;
}

function* section(
  tag: string,
  arrays: readonly Pick<Measured<Column>, 'name' | 'components'>[],
  pool?: Pool,
): Generator<string> {
  yield `<${tag}>\n`;
  for (const { name, components } of arrays) yield* dataArray(name, components, pool);
  yield `</${tag}>\n`;
}

function opening(type: string): string {
  return `<?xml version="1.0"?>\n<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n`;
}

export interface Stamp {
  readonly time: number;
  readonly title: string;
}

/** VTK stores text as the numbers of its bytes, so a title cannot become markup. */
function fieldData({ time, title }: Stamp): string {
  const bytes = new Int8Array(Buffer.from(`${title.replaceAll('\0', '')}\0`));
  return `<FieldData>
<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${time}</DataArray>
<Array type="String" Name="title" NumberOfTuples="1" format="ascii">${bytes.join(' ')}</Array>
</FieldData>\n`;
}

/** A .vtr file, in pieces. */
export function* gridFile(
  faces: Domain['faces'],
  fields: readonly Measured<Float64Array>[],
  stamp: Stamp,
  pool?: Pool,
): Generator<string> {
  const extent = faces.map(({ length }) => `0 ${length - 1}`).join(' ');
  yield `${opening('RectilinearGrid')}<RectilinearGrid WholeExtent="${extent}">\n${fieldData(stamp)}<Piece Extent="${extent}">\n`;
  yield* section('CellData', fields, pool);
  yield* section(
    'Coordinates',
    faces.map((places, axis) => ({ name: 'xyz'[axis], components: [places] })),
  );
  yield '</Piece>\n</RectilinearGrid>\n</VTKFile>\n';
}

/** A .vtp file, in pieces. In a pool, so many particles come `before` this rank's. */
export function* particleFile([position, ...columns]: Cloud, stamp: Stamp, pool?: Pool, before = 0): Generator<string> {
  const { length } = position.components[0];
  const count = pool?.count ?? length;
  const countingFrom = (first: number): Column[] => [new Int32Array(length).map((_, index) => before + first + index)];
  yield `${opening('PolyData')}<PolyData>\n${fieldData(stamp)}<Piece NumberOfPoints="${count}" NumberOfVerts="${count}">\n`;
  yield* section('PointData', columns, pool);
  yield* section('Points', [position], pool);
  yield* section(
    'Verts',
    [
      { name: 'connectivity', components: countingFrom(0) },
      { name: 'offsets', components: countingFrom(1) },
    ],
    pool,
  );
  yield '</Piece>\n</PolyData>\n</VTKFile>\n';
}

/** A .pvd file. */
export function indexFile(frames: readonly { time: number; file: string }[]): string {
  const rows = frames.map(({ time, file }) => `<DataSet timestep="${time}" part="0" file="${file}"/>\n`);
  return `${opening('Collection')}<Collection>\n${rows.join('')}</Collection>\n</VTKFile>\n`;
}
