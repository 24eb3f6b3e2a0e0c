# yaml-language-server: $schema=../../dist/setup.schema.json
format: 1
title: Spray in a crossflow
description: >-
  A nozzle in the floor of a duct sprays drops of two sizes into a stream of air. The small ones turn with the air at
  once, and the large ones rise higher and drag it up. Each parcel stands for many drops, and number control keeps a
  few of each size in every cell that the spray reaches. Drops that meet the floor or the roof are taken out.

constants:
  wind: 2 m/s
  width: 4 cm

grid:
  cells: [32, 8, 16]
  size: [16 cm, width, 8 cm]

fluid: { density: 1.2 kg/m^3, viscosity: 1.8e-5 Pa s }

boundaries:
  x:
    - { type: inflow, velocity: [wind, 0, 0] }
    - { type: outflow, speed: wind }
  z: { type: slip }

initial:
  velocity: [wind, 0, 0]

gravity: [0, 0, -9.81 m/s^2]
pressureSolver: { tolerance: 1e-4 }

coupling: two-way
forces: { drag: schiller-naumann, pressureGradient: false }

capacity: 30000
parcels:
  injectors:
    - disc: { centre: [2 cm, width / 2, 0], normal: [0, 0, 1], diameter: 8 mm }
      volumeRate: 0.02 mL/s
      velocity: [0, 0, 4 m/s]
      diameter: 40 um
      density: 1000 kg/m^3
      weight: 20
    - disc: { centre: [2 cm, width / 2, 0], normal: [0, 0, 1], diameter: 8 mm }
      volumeRate: 0.05 mL/s
      velocity: [0, 0, 4 m/s]
      diameter: 100 um
      density: 1000 kg/m^3
      weight: 3
      species: 1
  sides: { z: remove }
  targetPerCell: 4

time:
  end: 0.15 s

probes:
  - { name: downstream, at: [12 cm, width / 2, 3 cm], fields: [velocity, solidFraction] }

output:
  every: 50 ms
  fields: [velocity, solidFraction, particleForce]
