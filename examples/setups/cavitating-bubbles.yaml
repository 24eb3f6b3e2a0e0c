# yaml-language-server: $schema=../../dist/setup.schema.json
format: 1
title: Bubbles in vortices under a pulse of tension
description: >-
  Small air bubbles drift towards the cores of four vortices in water. The ambient pressure dips for a millisecond. Those
  in the cores, where the pressure is lowest, grow the most, and ring once the pressure is back.

constants:
  side: 2 cm
  speed: 4 m/s
  k: 2 * pi / side
  rest: 1 bar
  dip: 0.88 bar
  dipTime: 3 ms
  dipWidth: 0.5 ms

grid:
  cells: [48, 48, 1]
  size: [side, side, 1 mm]

fluid: { density: 1000 kg/m^3, viscosity: 1 mPa s }

initial:
  velocity: [-speed * cos(k * x) * sin(k * y), speed * sin(k * x) * cos(k * y), 0]

particles:
  - positions: [[0.52 * side, 0.5 * side, 0.5 mm], [0.75 * side, 0.74 * side, 0.5 mm]]
    diameter: 100 um
    density: 1.2 kg/m^3
  - random: { count: 1000 }
    diameters: { mean: 100 um, deviation: 20 um }
    density: 1.2 kg/m^3

coupling: one-way
forces: { drag: clean-bubble, addedMass: 0.5, lift: 0.5, surfaceTension: 72 mN/m }
rayleighPlesset:
  ambientPressure: rest - dip * exp(-((t - dipTime) / dipWidth)^2)
  vapourPressure: 2.3 kPa

time:
  end: 5 ms
  longestStep: 10 us

probes:
  - { name: in a core, particle: 0 }
  - { name: between the cores, particle: 1 }

output:
  every: 1 ms
  fields: [pressure]
