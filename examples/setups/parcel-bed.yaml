# yaml-language-server: $schema=../../dist/setup.schema.json
format: 1
title: Bubbling bed by MP-PIC
description: >-
  Air lifts 9.6 million glass beads, which 15,000 parcels stand for. A stress on the grid keeps them from packing too
  closely, and bubbles rise. On average, the pressure drop from floor to top carries the weight of the bed, which is 2,570 Pa.

constants:
  width: 0.2 m
  depth: 30 mm
  inflow: 0.6 m/s

grid:
  cells: [20, 3, 50]
  size: [width, depth, 0.5 m]

fluid: { density: 1.2 kg/m^3, viscosity: 1.8e-5 Pa s }

boundaries:
  x: { type: wall }
  y: { type: wall }
  z:
    - { type: inflow, velocity: [0, 0, inflow] }
    - { type: outflow, speed: inflow }

gravity: [0, 0, -9.81 m/s^2]
pressureSolver: { tolerance: 1e-4 }

particles:
  - random: { count: 15000, upper: [width, depth, 0.2 m] }
    diameter: 0.5 mm
    density: 2500 kg/m^3
    weight: 640

coupling: volumetric
forces: { drag: gidaspow }
particleStress: { pressure: 10 Pa, exponent: 3, packingLimit: 0.6 }
parcels: { sides: { z: reflect } } # none leaves with the air
smagorinsky: 0.17

time:
  end: 2 s

probes:
  - { name: floor, at: [width / 2, depth / 2, 0], fields: [pressure, particleStress] }
  - { name: bed, at: [width / 2, depth / 2, 0.1 m], fields: [solidFraction] }
  - { name: top, at: [width / 2, depth / 2, 0.5 m], fields: [pressure] }

output:
  every: 0.1 s
