import {
  type Backend,
  type ContactOptions,
  InputError,
  ParticleStepper,
  Particles,
  type Sphere,
} from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import type { Curve } from '../../harness/figures.js';
import { parameter } from '../../harness/parameters.js';
import { hertzImpact, rigidImpulses, sphereMass, springDashpot, springImpulse } from '../../oracles/impacts.js';
import { difference, largestMagnitude } from '../../oracles/norms.js';
import type { DataTable } from '../../oracles/reference-data.js';
import { capecelatro, floor, usual } from './common.js';

interface Shot {
  readonly diameter: number;
  readonly density: number;
  readonly speed: number;
}

/** The set-up of the measurements, which the comparisons with outside data keep whatever the parameters are. */
const oxide = { diameter: 5e-3, density: 4000, speed: 3.9, youngsModulus: 3.8e11, poissonRatio: 0.23 };
const alloy = { ...oxide, density: 2700, youngsModulus: 7e10, poissonRatio: 0.33 };
const springs = { stiffness: 1.72e7, tangentialStiffness: 1.48e7, restitution: 1, friction: 0.092 };

const angles = [2, ...Array.from({ length: 13 }, (_, index) => 5 * (index + 1))];
const radians = (degrees: number): number => (degrees * Math.PI) / 180;
const angleAxis = { label: 'Angle from the normal', unit: '°' };
const keptAxes = { x: angleAxis, y: { label: 'Tangential restitution', unit: '' } };
const spinAxes = { x: angleAxis, y: { label: 'Spin', unit: 'rad/s' } };

/** One sphere for each angle, side by side, until all have left the floor. */
async function shoot(
  backend: Backend,
  { diameter, density, speed }: Shot,
  degrees: readonly number[],
  contacts: ContactOptions,
  duration: number,
) {
  const spheres = degrees.map(radians).map(
    (angle, index): Sphere => ({
      position: [0, 2 * diameter * index, diameter / 2 + 0.01 * duration * speed * Math.cos(angle)],
      velocity: [speed * Math.sin(angle), 0, -speed * Math.cos(angle)],
      radius: diameter / 2,
      density,
    }),
  );
  const particles = new Particles(backend, spheres, { box: floor });
  await new ParticleStepper(particles, { contacts, longestStep: duration / 1225 }).advance(3 * duration);
  const after = await particles.read();
  return {
    kept: after.map(({ velocity }, index) => velocity[0] / (speed * Math.sin(radians(degrees[index])))),
    spin: after.map(({ spin }) => spin[1]),
  };
}

function shootLinear(
  backend: Backend,
  shot: Shot,
  degrees: readonly number[],
  contacts: ContactOptions & typeof springs,
) {
  const { duration } = springDashpot(
    sphereMass(shot.diameter / 2, shot.density),
    contacts.stiffness,
    contacts.restitution,
  );
  return shoot(backend, shot, degrees, { ...contacts, tangentialDamping: 0 }, duration);
}

function headOn({ diameter, density, speed, youngsModulus, poissonRatio }: typeof oxide): {
  overlap: number;
  duration: number;
} {
  return hertzImpact(sphereMass(diameter / 2, density), diameter / 2, youngsModulus / (1 - poissonRatio ** 2), speed);
}

function shootHertz(
  backend: Backend,
  shot: typeof oxide,
  degrees: readonly number[],
  restitution: number,
  friction: number,
) {
  const elasticity = {
    youngsModulus: [shot.youngsModulus, Number.POSITIVE_INFINITY],
    poissonRatio: shot.poissonRatio,
  } as const;
  return shoot(
    backend,
    shot,
    degrees,
    { law: 'hertz-mindlin', ...elasticity, restitution, friction },
    headOn(shot).duration,
  );
}

function curveOf(table: DataTable, wanted: Record<string, string>): { x: number[]; y: number[] } {
  const [degrees, values] = [table.numbers('angle_deg'), table.numbers('value')];
  const rows = [...degrees.keys()].filter((row) =>
    Object.entries(wanted).every(([column, text]) => table.texts(column)[row] === text),
  );
  return { x: rows.map((row) => degrees[row]), y: rows.map((row) => values[row]) };
}

export default defineCase({
  id: 'contact/oblique-impact',
  title: 'Oblique impact on a wall',
  purpose:
    'A sphere without spin strikes a wall at an angle. Steep impacts end by sticking and shallow ones slide throughout. History-free friction must give the rigid result, and a tangential spring the rebound of the slip that experiments show. J is the tangential impulse over the mass, and e_t the tangential velocity of the centre after the impact over that before. The linear spring has no tangential dashpot here.',
  equations: [
    String.raw`J = \min\left(\mu (1 + e)\, v_n,\ \tfrac27 v_t\right), \qquad e_t = 1 - J / v_t, \qquad \omega = \frac{5J}{2r}`,
    String.raw`\text{with a spring:}\quad \dot F_t = k_t \left(v_t - \tfrac72 J\right), \quad |F_t| \le \mu |F_n|, \quad m \dot J = F_t`,
  ],
  sources: [
    `${capecelatro}, section 4.2`,
    'Kharaz, Gorham and Salman (2001), Powder Technology 120, 281-291',
    'Chung and Ooi (2011), Granular Matter 13, 643-656, test 4',
  ],
  parameters: {
    diameter: usual.diameter(oxide.diameter),
    density: usual.density(oxide.density),
    speed: usual.speed(oxide.speed),
    stiffness: usual.stiffness(springs.stiffness),
    tangentialStiffness: parameter.positive(springs.tangentialStiffness, {
      description: 'Tangential stiffness',
      symbol: 'k_t',
      unit: 'N/m',
    }),
    restitution: usual.restitution(springs.restitution, 0.8),
    friction: usual.friction(springs.friction, 0.01),
    youngsModulus: usual.youngsModulus(oxide.youngsModulus),
    poissonRatio: usual.poissonRatio(oxide.poissonRatio),
  },
  validate(params) {
    const { diameter, density, speed, stiffness, tangentialStiffness } = params;
    if (
      Math.max(speed * Math.sqrt(sphereMass(diameter / 2, density) / stiffness), headOn(params).overlap) >
      0.01 * diameter
    ) {
      throw new InputError(
        'stiffness or youngsModulus is too low for this speed: the references need an overlap below 1 % of the diameter',
      );
    }
    if (tangentialStiffness > 4 * stiffness)
      throw new InputError('tangentialStiffness must be at most 4 times stiffness');
  },
  async run({ params, backend, check, plot, values, note, outsideData }) {
    const { diameter, density, speed, stiffness, tangentialStiffness, restitution, friction } = params;
    const linear = { stiffness, tangentialStiffness, restitution, friction };
    const reference = (impulse: (approach: number, slip: number) => number, degrees = angles) => {
      const impulses = degrees.map(radians).map((angle) => impulse(speed * Math.cos(angle), speed * Math.sin(angle)));
      return {
        kept: impulses.map((given, index) => 1 - given / (speed * Math.sin(radians(degrees[index])))),
        spin: impulses.map((given) => (5 * given) / diameter),
      };
    };
    const rigid = (approach: number, slip: number): number =>
      rigidImpulses(approach, slip, { ...linear, tangentialRestitution: 0 }).tangential;
    // Well beyond the angle from which a rigid sphere slides throughout.
    const shallow = [1.3, 2, 4].map(
      (factor) => (Math.atan(factor * 3.5 * friction * (1 + restitution)) * 180) / Math.PI,
    );
    const models = [
      {
        name: 'history-free',
        x: angles,
        exact: reference(rigid),
        computed: await shootLinear(backend, params, angles, { ...linear, frictionLaw: 'history-free' }),
      },
      {
        name: 'spring',
        x: angles,
        exact: reference((approach, slip) =>
          springImpulse(approach, slip, { ...linear, radius: diameter / 2, mass: sphereMass(diameter / 2, density) }),
        ),
        computed: await shootLinear(backend, params, angles, linear),
      },
      {
        name: 'Hertz-Mindlin, sliding',
        x: shallow,
        exact: reference(rigid, shallow),
        computed: await shootHertz(backend, params, shallow, restitution, friction),
      },
    ];
    for (const { name, exact, computed } of models) {
      check.small(`${name}: tangential restitution`, largestMagnitude(difference(computed.kept, exact.kept)), {
        tolerance: 0.01,
        metric: 'Largest error of e_t over the angles',
        evidence: 'exact',
        reason:
          'A tenth of what the spring changes. The rigid result leaves out the overlap, which shortens the lever arm.',
      });
      check.small(
        `${name}: spin`,
        largestMagnitude(difference(computed.spin, exact.spin)) / largestMagnitude(exact.spin),
        {
          tolerance: 0.03,
          metric: 'Largest error of ω over the angles, relative to the largest ω',
          evidence: 'exact',
          reason: 'The overlap shortens the lever arm by up to 2 %.',
        },
      );
    }
    const at = angles.indexOf(20);
    values({ tangentialRestitution: models[1].computed.kept[at], spin: models[1].computed.spin[at] });
    for (const [quantity, axes] of [
      ['kept', keptAxes],
      ['spin', spinAxes],
    ] as const) {
      const curves = models.flatMap(({ name, x, exact, computed }): Curve[] => [
        { label: `${name}, exact`, style: 'line', x, y: exact[quantity] },
        { label: `${name}, computed`, style: 'points', x, y: computed[quantity] },
      ]);
      plot.curves(`${axes.y.label} after the impact`, axes, curves);
    }

    const bySpring = (degrees: number[]) => shootLinear(backend, oxide, degrees, springs);
    const experiment = {
      file: 'kharaz-2001-oblique-impact.csv',
      evidence: 'experiment',
      author: 'Kharaz et al., measured',
      to: 61,
      run: bySpring,
      wanted: {},
    } as const;
    const comparisons = [
      {
        ...experiment,
        name: 'spring against Kharaz 2001: tangential restitution',
        quantity: 'et',
        from: 9,
        tolerance: 0.03,
      },
      { ...experiment, name: 'spring against Kharaz 2001: spin', quantity: 'omega', from: 20, tolerance: 0.1 },
      ...Object.entries({ oxide, alloy }).map(([material, shot]) => ({
        file: 'chung-2011-oblique-impact.csv',
        evidence: 'simulation' as const,
        author: 'Chung and Ooi, simulated',
        to: 90,
        run: (degrees: number[]) => shootHertz(backend, shot, degrees, 0.98, springs.friction),
        wanted: { material },
        name: `Hertz-Mindlin against Chung 2011: ${material}`,
        quantity: 'et',
        from: 0,
        tolerance: 0.02,
      })),
    ];
    for (const { file, evidence, author, from, to, run, wanted, name, quantity, tolerance } of comparisons) {
      const isSpin = quantity === 'omega';
      const grounds = {
        metric: `Largest ${isSpin ? 'relative difference of ω' : 'difference of e_t'} between ${from}° and ${to}°, in the set-up of the source`,
        evidence,
        reason:
          'The points are read from figures, and below the sliding angle they depend on the details of the tangential contact.',
      };
      const table = outsideData(file);
      if (!table) {
        check.skip(name, grounds, `${file} is not in the folder given with --data`);
        continue;
      }
      const { x, y } = curveOf(table, { ...wanted, quantity });
      const computed = (await run(x))[isSpin ? 'spin' : 'kept'];
      const errors = computed.map((value, index) => (value - y[index]) / (isSpin ? y[index] : 1));
      const judged = (_: number, index: number): boolean => x[index] > from && x[index] < to;
      check.small(name, largestMagnitude(errors.filter(judged)), { ...grounds, tolerance });
      if (from > 0) {
        const miss = largestMagnitude(errors.filter((_, index) => x[index] <= from));
        note(
          `Below ${from}° the linear spring misses the measured ${isSpin ? `spin by up to ${(100 * miss).toFixed(0)} %` : `e_t by up to ${miss.toFixed(2)}`}. Those points are shown and not judged.`,
        );
      }
      plot.curves(name, isSpin ? spinAxes : keptAxes, [
        { label: 'computed', style: 'linePoints', x, y: computed },
        { label: author, style: 'points', x, y },
      ]);
    }
  },
});
