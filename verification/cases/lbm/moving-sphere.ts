import { InputError, Lattice, latticeMemory, runToSteadyState, type Triple } from '../../../solver/index.js';
import { defineCase } from '../../harness/case.js';
import { parameter } from '../../harness/parameters.js';
import { largestMagnitude, sum } from '../../oracles/norms.js';
import { simpleCubicDrag } from '../../oracles/simple-cubic.js';

/** Stokes flow is linear, so its size does not matter. */
const pull = 1e-3;
const samples = 100;

export default defineCase({
  id: 'lbm/moving-sphere',
  title: 'A sphere with a moving surface on the lattice',
  purpose:
    "A sphere whose surface moves through fluid with no net flux must feel what a fixed one feels in a stream. Set free and pulled by the force P, it must reach the slip U of its periodic array, whose drag is K times Stokes's, and keep the total momentum. Its surface has the velocity v, but its place on the lattice is fixed, which is exact in Stokes flow. This tests the moving curved boundary and the force on it.",
  equations: [
    String.raw`m\,\dot v = P + F_\text{fluid}, \qquad U = \frac{1}{L^3}\sum_\text{fluid}(v - u) \to \frac{P}{3\pi\nu d\,(1-\phi)K}`,
  ],
  sources: [
    'van der Hoef et al. 2006, Multiscale modeling of gas-fluidized beds, Fig. 9',
    'Sangani and Acrivos 1982, Int. J. Multiphase Flow 8, 343',
  ],
  parameters: {
    nodes: parameter.count(24, 16, { description: 'along the periodic cube', symbol: 'L' }),
    diameter: parameter.between(12, 12, 200, { description: 'in lattice spacings', symbol: 'd' }),
    densityRatio: parameter.between(10, 2, 1000, {
      description: 'of the free sphere to the fluid; a lighter one would need implicit coupling',
    }),
    relaxationTime: parameter.between(1, 0.6, 3, { description: 'in time steps', symbol: String.raw`\tau` }),
  },
  validate({ nodes, diameter }) {
    if (diameter > nodes) throw new InputError('diameter must not exceed nodes');
  },
  memory: ({ nodes }) => latticeMemory([nodes, nodes, nodes], Math.PI * nodes ** 2),

  async run({ params: { nodes, diameter, densityRatio, relaxationTime }, backend, check, plot, values }) {
    const volume = (Math.PI * diameter ** 3) / 6;
    const solidFraction = volume / nodes ** 3;
    const stokesFriction = Math.PI * (relaxationTime - 0.5) * diameter;
    const create = (): Lattice => {
      const centre: Triple = [nodes / 2, nodes / 2, nodes / 2];
      const lattice = new Lattice(backend, {
        nodes: [nodes, nodes, nodes],
        relaxationTime,
        stokes: true,
        spheres: [{ centre, diameter }],
      });
      lattice.force = [-pull / lattice.fluidNodes, 0, 0];
      return lattice;
    };

    const fixed = create();
    const voidage = fixed.fluidNodes / nodes ** 3;
    const fixedSlip = -(await runToSteadyState(fixed, { tolerance: 1e-7 })).superficialVelocity[0];
    const towed = create();
    await towed.setSphereVelocities([[fixedSlip, 0, 0]]);
    const towedSlip = voidage * fixedSlip - (await runToSteadyState(towed, { tolerance: 1e-7 })).superficialVelocity[0];
    values({ dragCoefficient: pull / (voidage * stokesFriction * towedSlip) });
    check.small('Galilean invariance', fixedSlip / towedSlip - 1, {
      metric: 'K of the moving surface at zero net flux over K of the fixed sphere, less 1',
      evidence: 'exact',
      tolerance: 1e-4,
      reason: 'a uniform stream solves the scheme, so only what is left of the transients separates them',
    });

    const free = create();
    const mass = densityRatio * volume;
    const terminal = pull / (stokesFriction * (1 - solidFraction) * simpleCubicDrag(solidFraction));
    // The slip relaxes with the reduced mass of sphere and fluid, once momentum has diffused across the box.
    const relaxation =
      terminal / (pull * voidage * (1 / mass + 1 / free.fluidNodes)) + nodes ** 2 / (4 * Math.PI ** 2 * free.viscosity);
    const interval = 2 * Math.ceil((6 * relaxation) / samples);
    const [times, slips, momenta] = [[0], [0], [0]];
    let velocity = 0;
    while (times.length <= samples) {
      for (let step = 0; step < interval; step++) {
        await free.setSphereVelocities([[velocity, 0, 0]]);
        await free.advance();
        const [[force]] = await free.sphereForces();
        velocity += (pull + force) / mass;
      }
      const fluidMomentum = sum((await free.velocity())[0]);
      times.push(free.steps);
      slips.push(voidage * velocity - fluidMomentum / nodes ** 3);
      momenta.push(mass * velocity + fluidMomentum);
    }
    values({ terminalSlip: slips[samples] });
    check.near('terminal slip', slips[samples], {
      metric: 'superficial velocity of the free sphere relative to the fluid at the end, in spacings per step',
      evidence: 'exact',
      expected: terminal,
      relative: 0.02,
      reason: 'bounds the error of interpolated bounce-back at this resolution',
    });
    check.small(
      'momentum',
      largestMagnitude(momenta.slice(1).map((value) => value - momenta[1])) / (pull * free.steps),
      {
        metric: 'largest change of the momentum of sphere and fluid, over the impulse of the pull',
        evidence: 'conservation',
        tolerance: 1e-12,
        reason: 'the sphere gets exactly what the links take from the fluid',
      },
    );
    plot.curves(
      'The free sphere',
      { x: { label: 'step', unit: '' }, y: { label: 'slip over its exact limit', unit: '' } },
      [
        { label: 'computed', style: 'line', x: times, y: slips.map((slip) => slip / terminal) },
        { label: 'limit for the periodic array', style: 'dashed', x: [0, free.steps], y: [1, 1] },
      ],
    );
  },
});
