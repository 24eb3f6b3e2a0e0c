# yaml-language-server: $schema=../../dist/setup.schema.json
format: 1
title: Jet in a two-fluid bed
description: >-
  Air keeps a flat bed of glass beads just fluidized, and a central jet blows bubbles into it. The beads are a continuum,
  so their number, millions, does not count. On average the pressure on the floor carries their weight, 2,840 Pa.

constants:
  width: 200 mm
  depth: 25 mm
  level: 200 mm

grid:
  cells: [32, 1, 64]
  size: [width, depth, 2 * level]

fluid: { density: 1.2 kg/m^3, viscosity: 1.8e-5 Pa s }

boundaries:
  x: { type: wall }
  z:
    - type: jets
      background: 0.28 m/s
      jets: [{ centre: [width / 2, depth / 2], size: [12.5 mm, depth], speed: 3 m/s }]
    - { type: open }

gravity: [0, 0, -9.81 m/s^2]

solids:
  diameter: 0.5 mm
  density: 2500 kg/m^3
  restitution: 0.9
  fraction: 0.58 * (z < level)

drag: gidaspow

time: { end: 1 s }

probes:
  - { name: floor, at: [width / 4, depth / 2, 0], fields: [pressure, solidPressure] }
  - { name: bed, at: [width / 2, depth / 2, level / 2], fields: [solidFraction, solidVelocity] }

output:
  every: 50 ms
