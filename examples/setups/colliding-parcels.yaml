# yaml-language-server: $schema=../../dist/setup.schema.json
format: 1
title: Bed of colliding parcels
description: >-
  Air bubbles through 2.4 million grains of glass and of plastic, which are followed as 2,400 parcels that
  collide. On average, the pressure drop from floor to top carries the weight of the bed, which is 800 Pa.

constants:
  width: 120 mm
  depth: 20 mm
  height: 400 mm
  inflow: 0.5 m/s

grid:
  cells: [8, 2, 26]
  size: [width, depth, height]

fluid: { density: 1.2 kg/m^3, viscosity: 1.8e-5 Pa s }

boundaries:
  x: { type: wall }
  z:
    - { type: inflow, velocity: [0, 0, inflow] }
    - { type: outflow, speed: inflow }

gravity: [0, 0, -9.81 m/s^2]
pressureSolver: { tolerance: 1e-4 }

# Each parcel collides as a sphere of 4 or 5 mm, and the air drags its grains one by one.
particles:
  - random: { count: 1600, upper: [width, depth, 240 mm] }
    diameter: 0.4 mm
    density: 2500 kg/m^3
    weight: 1000
  - random: { count: 800, upper: [width, depth, 240 mm] }
    diameter: 0.5 mm
    density: 1200 kg/m^3
    weight: 1000
    species: 1

contacts: { stiffness: 400 N/m, restitution: 0.9, stepsPerContact: 15 }

coupling: volumetric
forces: { drag: beetstra }
transfer: { kernel: filter, width: 15 mm }
effectiveViscosity: true
smagorinsky: 0.17

time:
  end: 1.5 s
  longestStep: 2 ms # the parcels sample the gas once in a step

probes:
  - { name: floor, at: [width / 2, depth / 2, 0], fields: [pressure] }
  - { name: top, at: [width / 2, depth / 2, height], fields: [pressure] }

output:
  every: 100 ms
