# yaml-language-server: $schema=../../dist/setup.schema.json
format: 1
title: Charged dust in vortices
description: >-
  Grains of both signs ride in a frozen array of vortices in air. Opposite charges find each other and stick, so the
  electric energy falls and pairs near contact multiply.

constants:
  side: 1 cm
  speed: 5 cm/s
  grain: 100 um
  load: 20 fC

grid:
  cells: [32, 32, 4]
  size: [side, side, side / 8]

fluid: { density: 1.2 kg/m^3, viscosity: 1.85e-5 Pa s }

particles:
  - { random: { count: 250 }, diameter: grain, density: 300 kg/m^3, charge: load }
  - { random: { count: 250 }, diameter: grain, density: 300 kg/m^3, charge: -load, species: 1 }

coupling: one-way
prescribed:
  velocity:
    - speed * cos(2 pi x / side) * sin(2 pi y / side)
    - -speed * sin(2 pi x / side) * cos(2 pi y / side)
    - 0
sampling: sub-step

contacts: { stiffness: 3 mN/m, restitution: 0.9, friction: 0.1, stepsPerContact: 15 }
charges: { accuracy: 1e-3, stepsPerEncounter: 2 }

clustering:
  cells: [8, 8, 1]
  edges: [grain, 2 * grain, 4 * grain]

time:
  end: 0.4 s

probes:
  - { name: first grain, particle: 0 }

output:
  every: 0.1 s
  fields: [velocity]
