# yaml-language-server: $schema=../../dist/setup.schema.json
format: 1
title: Disks and a plate fall onto a paddle
description: >-
  Twelve disks and a flat plate sink through syrup, and a bubble-light disk rises through them. A paddle in the middle
  of the tank is turned by a motor. The grid resolves the flow around each body.

constants:
  width: 4 cm
  syrup: 1200 kg/m^3

grid:
  cells: [128, 192, 1]
  size: [width, 1.5 * width, 1 cm]

fluid: { density: syrup, viscosity: 20 mPa s }

boundaries:
  x: { type: wall }
  y: { type: wall }

gravity: [0, -9.81 m/s^2, 0]

bodies:
  - shape: polygon # the plate
    vertices: [[0, 0], [8 mm, 0], [8 mm, 2 mm], [0, 2 mm]]
    position: [1.1 cm, 4 cm, 0]
    angle: 30 deg
    density: 1.3 * syrup
  - shape: polygon # the paddle
    vertices: [[0, 0], [14 mm, 0], [14 mm, 2 mm], [0, 2 mm]]
    position: [width / 2, 2.5 cm, 0]
    motion: driven
    spin: [0, 0, 4 * (1 - exp(-10 t))]
  - shape: disk
    diameter: 3 mm
    position: [3.2 cm, 5 mm, 0]
    density: 1.2 kg/m^3
  - shape: disk
    diameter: 4 mm
    random: { count: 12, lower: [0, 4.6 cm, 0] }
    density: 1.2 * syrup

time:
  end: 1.5 s

probes:
  - { name: plate, particle: 0 }
  - { name: paddle, particle: 1 }
  - { name: light, particle: 2 }

output:
  every: 0.1 s
