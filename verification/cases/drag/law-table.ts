import {
  convertDrag,
  convertReynolds,
  type DragLawName,
  type DragOptions,
  dragConventionNames,
  dragLaw,
  dragLawNames,
  evaluateDrag,
  withinDragRange,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { bedQuantities, publishedDrag } from '../../oracles/drag-laws.js';
import { largestMagnitude } from '../../oracles/norms.js';
import { referenceData } from '../../oracles/reference-data.js';

const tabulated: DragLawName[] = ['ergun', 'wen-yu', 'beetstra', 'hill', 'tenneti', 'tang', 'andrews', 'patankar'];
/** Ten to a decade, from 0.1 to 10,000. */
const sweep = Array.from({ length: 51 }, (_, step) => 10 ** (step / 10 - 1));

export default defineCase({
  id: 'drag/law-table',
  title: 'Drag laws against their published formulas',
  purpose:
    'A mistyped constant or a stray power of the voidage changes a drag law without making it look wrong. Each law, as the kernels compile it, is compared with a table worked out apart from the solver, and with a separate transcription in the form its authors use. A pass says that a law is typed rightly, not that it is true. The conversions between conventions are compared with their definitions. The slip is w, and the drag leaves out the force of the mean pressure gradient.',
  equations: [
    String.raw`\mathbf{f}_d = 3\pi\mu d\,(1-\phi)\,F(\phi,\mathrm{Re})\,\mathbf{w}, \qquad \mathrm{Re} = \frac{\rho\,(1-\phi)\,|\mathbf{w}|\,d}{\mu}`,
  ],
  sources: dragLawNames.map((name) => `${dragLaw(name).title}: ${dragLaw(name).source}`),
  parameters: {
    solidFraction: parameter.between(0.3, 0, 0.99, { description: 'solid fraction', symbol: String.raw`\phi` }),
    reynolds: parameter.between(100, 0, 1e12, {
      description: 'Reynolds number of the superficial velocity',
      symbol: String.raw`\mathrm{Re}`,
    }),
    scale: parameter.positive(1, { description: 'factor on every law' }),
    exponent: parameter.between(4.65, 1, 20, { description: 'exponent of the Wen-Yu law', symbol: 'n' }),
    dragCoefficient: parameter.positive(0.44, { description: 'coefficient of the constant law', symbol: 'C_d' }),
    eotvos: parameter.nonNegative(1, { description: 'Eötvös number of the bubble', symbol: String.raw`\mathrm{Eo}` }),
  },

  async run({ params, backend, check, plot, values }) {
    const { solidFraction, reynolds, scale, exponent, dragCoefficient, eotvos } = params;
    const table = referenceData('vanderhoef-2006-drag-laws.csv');
    const tableReynolds = table.numbers('Re');
    const rows = table.numbers('phi').map((phi, row) => ({ solidFraction: phi, reynolds: tableReynolds[row] }));
    for (const name of tabulated) {
      const computed = await evaluateDrag(backend, dragLaw(name), rows);
      const errors = table.numbers(name.replace('-', '_')).map((stored, row) => computed[row] / stored - 1);
      check.small(`${name} against the table`, largestMagnitude(errors), {
        metric: `largest relative error of F over ${rows.length} rows, with the usual constants`,
        evidence: 'correlation',
        tolerance: 1e-6,
        reason: 'the table has seven digits',
      });
    }

    const constants: Partial<Record<DragLawName, DragOptions>> = {
      'wen-yu': { exponent },
      gidaspow: { exponent },
      constant: { dragCoefficient },
      'clean-bubble': { eotvos },
    };
    const states = [
      { solidFraction, reynolds },
      ...sweep.map((value) => ({ solidFraction, reynolds: value })),
      ...[0, 0.2, 0.201, 0.399, 0.4].flatMap((phi) =>
        [0, 1, 999, 1000].map((value) => ({ solidFraction: phi, reynolds: value })),
      ),
    ];
    const lines: (string | number)[][] = [];
    const curves: Curve[] = [];
    for (const name of dragLawNames) {
      const law = dragLaw(name, { scale, ...constants[name] });
      const computed = await evaluateDrag(backend, law, states);
      const expected = states.map((state) => scale * publishedDrag(name, state.solidFraction, state.reynolds, params));
      const errors = expected.map((value, state) => (computed[state] - value) / Math.max(scale, Math.abs(value)));
      check.small(`${name} against its formula`, largestMagnitude(errors), {
        metric:
          'largest error of F, relative where F exceeds 1: at the given state, along the plotted range of Re, and at zero slip, zero solids and on both sides of the branch points',
        evidence: 'correlation',
        tolerance: 1e-11,
        reason: 'two arrangements of one formula differ by round-off',
      });
      values({ [name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase())]: computed[0] });
      lines.push([law.title, computed[0], expected[0], withinDragRange(law, states[0]) ? 'yes' : 'no']);
      const y = computed.subarray(1, 1 + sweep.length);
      if (tabulated.includes(name)) curves.push({ label: law.title, style: 'line', x: sweep, y });
    }

    // Without solids there is no exchange coefficient to convert back.
    const bed = Math.max(solidFraction, 1e-6);
    const defined = bedQuantities(7, bed);
    const conversions = dragConventionNames.flatMap((from) =>
      dragConventionNames.map((to) => convertDrag(defined[from], { from, to, solidFraction: bed }) / defined[to] - 1),
    );
    const ofRadius = convertReynolds(10, { from: 'superficial', to: 'radius', solidFraction });
    const ofSlip = convertReynolds(ofRadius, { from: 'radius', to: 'slip', solidFraction });
    conversions.push(ofRadius / 5 - 1, (ofSlip * (1 - solidFraction)) / 10 - 1);
    check.small('conversions', largestMagnitude(conversions), {
      metric:
        'largest relative error from any convention to any other, against their definitions for a bed in SI units',
      evidence: 'exact',
      tolerance: 1e-12,
      reason: 'round-off',
    });

    plot.table(
      `F at solid fraction ${solidFraction} and Re ${reynolds}`,
      ['law', 'computed', 'formula', 'in range'],
      lines,
    );
    plot.curves(
      `Laws for beds at solid fraction ${solidFraction}`,
      { x: { label: 'Re', unit: '', logarithmic: true }, y: { label: 'drag F', unit: '', logarithmic: true } },
      curves,
    );
  },
});
