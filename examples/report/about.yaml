# npx plumbline report out --about examples/report/about.yaml --out paper
format: 1
title: Verification of a solver for particle-laden flow
authors:
  - name: Ada Example
    affiliation: Institute of Fluid Mechanics, Example University
  - Renée Müller
abstract: |
  We verify each model of the solver against closed forms and manufactured solutions, and compare it with
  measurements where there are any.

  Every check states its tolerance and the reason for it.
