import { tabulateDrag } from '../../../solver/closures/drag.kernel.js';
import { createModel, createRandom, type DragLaw, dragLaw } from '../../../solver/index.js';
import { parameter } from '../../../verification/harness/parameters.js';
import { publishedDrag } from '../../../verification/oracles/drag-laws.js';
import { largestMagnitude } from '../../../verification/oracles/norms.js';
import { requireAgreement } from '../../peers/peer.js';
import { defineBenchmark } from '../../workload.js';

/** As a user would type them, each in the convention of its paper. */
const typed = {
  beetstra: {
    convention: 'drag',
    formula:
      '10 phi / eps^2 + eps^2 (1 + 1.5 sqrt(phi)) + 0.413 Re / (24 eps^2) * (1 / eps + 3 eps phi + 8.4 Re^-0.343) / (1 + 10^(3 phi) * Re^-(0.5 + 2 phi))',
  },
  tenneti: {
    convention: 'total-force',
    formula:
      '(1 + 0.15 Re^0.687) / eps^3 + 5.81 phi / eps^3 + 0.48 phi^(1/3) / eps^4 + phi^3 * Re * (0.95 + 0.61 phi^3 / eps^2)',
  },
  'wen-yu': {
    convention: 'beta',
    formula: '0.75 * (Re < 1000 ? 24 / Re * (1 + 0.15 Re^0.687) : 0.44) * Re * phi * eps^-2.65',
  },
  ergun: { convention: 'ergun', formula: '150 phi + 1.75 Re' },
} as const;

export default defineBenchmark({
  id: 'drag/model',
  description: "A drag law from a user's formula, against the same law built in",
  unit: 'evaluation',
  parameters: {
    law: parameter.choice('beetstra', Object.keys(typed) as (keyof typeof typed)[], { description: 'drag law' }),
    states: parameter.count(10_000, 1, { description: 'states in a sample' }),
  },
  peer: { name: 'built-in-law', remedy: 'It is part of Plumbline', builtIn: true, locate: () => 'here' },
  memory: ({ states }) => 100 * states,

  async prepare({ law, states }, backend) {
    const model = await createModel({ name: law, definitions: { eps: '1 - phi' }, ...typed[law] });
    const random = createRandom(1);
    const fractions = Float64Array.from({ length: states }, () => 0.6 * random());
    const numbers = Float64Array.from({ length: states }, () => 10 ** (5 * random() - 2));
    const fields = {
      solidFraction: backend.reals(fractions),
      reynolds: backend.reals(numbers),
      factor: backend.reals(states),
    };
    const evaluate = (drag: DragLaw): void => backend.run(tabulateDrag, states, { drag, ...fields });
    const error = async (): Promise<number> =>
      largestMagnitude(
        (await backend.read(fields.factor)).map(
          (factor, index) => factor / publishedDrag(law, fractions[index], numbers[index]) - 1,
        ),
      );
    return {
      work: states,
      step: async () => evaluate(model),
      async confirm() {
        if (!((await error()) <= 1e-9)) throw new Error(`the formula is off by ${await error()}`);
      },
      async race({ samples }) {
        const builtIn = dragLaw(law);
        const time = (drag: DragLaw): number => {
          const start = performance.now();
          evaluate(drag);
          return (performance.now() - start) / 1000;
        };
        time(builtIn);
        const seconds = Array.from({ length: samples }, () => time(builtIn));
        // The two differ by less than a busy machine drifts, so they are also taken in turns.
        const turns = Array.from({ length: 100 }, () => [time(model), time(builtIn)]);
        const [own, theirs] = [0, 1].map((side) =>
          ((1e9 * Math.min(...turns.map((turn) => turn[side]))) / states).toPrecision(3),
        );
        const agreement = requireAgreement('the largest relative error', await error(), 1e-9);
        return {
          version: law,
          samples: seconds,
          agreement: `${agreement}; the best of 100 turns is ${own} ns against ${theirs} ns`,
        };
      },
    };
  },
});
