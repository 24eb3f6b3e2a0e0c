# The works that the built-in cases cite. A field that could not be confirmed is left out.
# A case's source names a work by its first author and year, by its title, or by a phrase under `mentions`.
andrews1996:
  authors: ["Andrews, M. J.", "O'Rourke, P. J."]
  title: The multiphase particle-in-cell (MP-PIC) method for dense particulate flows
  journal: International Journal of Multiphase Flow
  year: 1996
  volume: 22
  pages: 379-402
apte-finn:
  authors: ["Apte, S. V.", "Finn, J."]
  title: A variable-density fictitious-domain method for fully resolved simulation of high-density ratio fluid-particle systems
  note: Oregon State University; the copy that was read is undated
  mentions: [Apte and Finn]
bartholomew2019:
  authors: ["Bartholomew, P.", "Laizet, S."]
  title: "A new highly scalable, high-order accurate framework for variable-density flows: application to non-Boussinesq gravity currents"
  journal: Computer Physics Communications
  year: 2019
  volume: 242
  pages: 83-94
beetstra2007:
  authors: ["Beetstra, R.", "van der Hoef, M. A.", "Kuipers, J. A. M."]
  title: Drag force of intermediate Reynolds number flow past mono- and bidisperse arrays of spheres
  journal: AIChE Journal
  year: 2007
  volume: 53
  pages: 489-501
  doi: 10.1002/aic.11065
blasco2009:
  authors: ["Blasco, J.", "Calzada, M. C.", "Marín, M."]
  title: A fictitious domain, parallel numerical method for rigid particulate flows
  journal: Journal of Computational Physics
  year: 2009
  doi: 10.1016/j.jcp.2009.07.010
botella1998:
  authors: ["Botella, O.", "Peyret, R."]
  title: Benchmark spectral results on the lid-driven cavity flow
  journal: Computers & Fluids
  year: 1998
  volume: 27
  pages: 421-433
  doi: 10.1016/S0045-7930(98)00002-4
capecelatro2013:
  authors: ["Capecelatro, J.", "Desjardins, O."]
  title: An Euler-Lagrange strategy for simulating particle-laden flows
  journal: Journal of Computational Physics
  year: 2013
  volume: 238
  pages: 1
  doi: 10.1016/j.jcp.2012.12.015
chung2011:
  authors: ["Chung, Y. C.", "Ooi, J. Y."]
  title: Benchmark tests for verifying discrete element modelling codes at particle impact level
  journal: Granular Matter
  year: 2011
  volume: 13
  pages: 643-656
  doi: 10.1007/s10035-011-0277-0
clift1978:
  authors: ["Clift, R.", "Grace, J. R.", "Weber, M. E."]
  title: Bubbles, Drops, and Particles
  publisher: Academic Press
  year: 1978
dairay2017:
  authors: ["Dairay, T.", "Lamballais, E.", "Laizet, S.", "Vassilicos, J. C."]
  title: Numerical dissipation vs. subgrid-scale modelling for large eddy simulation
  journal: Journal of Computational Physics
  year: 2017
  volume: 337
  pages: 252-274
denner2023:
  authors: ["Denner, F.", "Schenke, S."]
  title: Modeling acoustic emissions and shock formation of cavitation bubbles
  journal: Physics of Fluids
  year: 2023
  volume: 35
  pages: "012114"
  doi: 10.1063/5.0131930
ergun1952:
  authors: ["Ergun, S."]
  title: Fluid flow through packed columns
  journal: Chemical Engineering Progress
  year: 1952
  volume: 48
  pages: 89-94
esmaily2018:
  authors: ["Esmaily, M.", "Jofre, L.", "Mani, A.", "Iaccarino, G."]
  title: A scalable geometric multigrid solver for nonsymmetric elliptic systems with application to variable-density flows
  year: 2018
forslund2023:
  authors: [Forslund, Larsson, Hellstrom, Lundstrom]
  title: Steady-state transitions in ordered porous media
  journal: Transport in Porous Media
  year: 2023
  volume: 148
  pages: 545-569
  doi: 10.1007/s11242-023-01966-w
garg2009:
  authors: ["Garg, R.", "Narayanan, C.", "Subramaniam, S."]
  title: A numerically convergent Lagrangian-Eulerian simulation method for dispersed two-phase flows
  journal: International Journal of Multiphase Flow
  year: 2009
  doi: 10.1016/j.ijmultiphaseflow.2008.12.004
garg2010:
  authors: ["Garg, R.", "Galvin, J.", "Li, T.", "Pannala, S."]
  title: Documentation of open-source MFIX-DEM software for gas-solids flows
  year: 2010
ghia1982:
  authors: ["Ghia, U.", "Ghia, K. N.", "Shin, C. T."]
  title: High-Re solutions for incompressible flow using the Navier-Stokes equations and a multigrid method
  journal: Journal of Computational Physics
  year: 1982
  volume: 48
  pages: 387-411
  doi: 10.1016/0021-9991(82)90058-4
hasimoto1959:
  authors: ["Hasimoto, H."]
  title: On the periodic fundamental solutions of the Stokes equations and their application to viscous flow past a cubic array of spheres
  journal: Journal of Fluid Mechanics
  year: 1959
  volume: 5
  pages: 317-328
  doi: 10.1017/S0022112059000222
hill2001a:
  authors: ["Hill, R. J.", "Koch, D. L.", "Ladd, A. J. C."]
  title: The first effects of fluid inertia on flows in ordered and random arrays of spheres
  journal: Journal of Fluid Mechanics
  year: 2001
  volume: 448
  pages: 213-241
hill2001b:
  authors: ["Hill, R. J.", "Koch, D. L.", "Ladd, A. J. C."]
  title: Moderate-Reynolds-number flows in ordered and random arrays of spheres
  journal: Journal of Fluid Mechanics
  year: 2001
  volume: 448
  pages: 243-278
kharaz2001:
  authors: ["Kharaz, A. H.", "Gorham, D. A.", "Salman, A. D."]
  title: An experimental study of the elastic rebound of spheres
  journal: Powder Technology
  year: 2001
  volume: 120
  pages: 281-291
  doi: 10.1016/S0032-5910(01)00283-2
koch1997:
  authors: ["Koch, D. L.", "Ladd, A. J. C."]
  title: Moderate Reynolds number flows through periodic and random arrays of aligned cylinders
  journal: Journal of Fluid Mechanics
  year: 1997
  volume: 349
  pages: 31-66
lequere2005:
  authors:
    [
      "Le Quéré, P.",
      "Weisman, C.",
      "Paillère, H.",
      "Vierendeels, J.",
      "Dick, E.",
      "Becker, R.",
      "Braack, M.",
      "Locke, J.",
    ]
  title: "Modelling of natural convection flows with large temperature differences: a benchmark problem for low Mach number solvers. Part 1. Reference solutions"
  journal: "ESAIM: M2AN"
  year: 2005
  volume: 39
  pages: 609-616
  doi: 10.1051/m2an:2005027
metelkin2025:
  authors: ["Metelkin, A.", Jacob, Vowinckel]
  title: A data-driven approach for predicting hydrodynamic forces on spherical particles using volume fraction representations
  journal: Physics of Fluids
  year: 2025
  volume: 37
  pages: "083342"
  doi: 10.1063/5.0279971
mordant2000:
  authors: ["Mordant, N.", "Pinton, J.-F."]
  title: Velocity measurement of a settling sphere
  journal: The European Physical Journal B
  year: 2000
  volume: 18
  pages: 343-352
mueller2008:
  authors: [Müller, others]
  journal: Powder Technology
  year: 2008
  note: Known only through the test cases of sediFoam
mueller2009:
  authors: [Müller, others]
  journal: Particuology
  year: 2009
  note: Known only through the test cases of sediFoam
patankar2001:
  authors: ["Patankar, N. A.", "Joseph, D. D."]
  title: Modeling and numerical simulation of particulate flows by the Eulerian-Lagrangian approach
  journal: International Journal of Multiphase Flow
  year: 2001
  volume: 27
  pages: 1659-1684
pouransari2015:
  authors: ["Pouransari, H.", "Mortazavi, M.", "Mani, A."]
  title: Parallel variable-density particle-laden turbulence simulation
  journal: Center for Turbulence Research Annual Research Briefs
  year: 2015
richardson1954:
  authors: ["Richardson, J. F.", "Zaki, W. N."]
  title: "Sedimentation and fluidisation: Part I"
  journal: Transactions of the Institution of Chemical Engineers
  year: 1954
  volume: 32
  pages: 35-53
roos1971:
  authors: ["Roos, F. W.", "Willmarth, W. W."]
  title: Some experimental results on sphere and disk drag
  journal: AIAA Journal
  year: 1971
  volume: 9
  pages: 285-291
  doi: 10.2514/3.6164
sangani1982a:
  authors: ["Sangani, A. S.", "Acrivos, A."]
  title: Slow flow past periodic arrays of cylinders with application to heat transfer
  journal: International Journal of Multiphase Flow
  year: 1982
  volume: 8
  pages: 193-206
  doi: 10.1016/0301-9322(82)90029-5
sangani1982b:
  authors: ["Sangani, A. S.", "Acrivos, A."]
  title: Slow flow through a periodic array of spheres
  journal: International Journal of Multiphase Flow
  year: 1982
  volume: 8
  pages: 343-360
  doi: 10.1016/0301-9322(82)90047-7
schaefer1996:
  authors: ["Schäfer, M.", "Turek, S."]
  title: Benchmark computations of laminar flow around a cylinder
  journal: Notes on Numerical Fluid Mechanics
  year: 1996
  volume: 52
  pages: 547-566
  doi: 10.1007/978-3-322-89849-4_39
schiller1933:
  authors: ["Schiller, L.", "Naumann, A."]
  title: Über die grundlegenden Berechnungen bei der Schwerkraftaufbereitung
  journal: Zeitschrift des Vereines Deutscher Ingenieure
  year: 1933
  volume: 77
  pages: 318-320
  note: Often cited as of 1935
  mentions: [Schiller and Naumann]
shams2011:
  authors: ["Shams, E.", "Finn, J.", "Apte, S. V."]
  title: A numerical scheme for Euler-Lagrange simulation of bubbly flows in complex systems
  year: 2011
shunn2007:
  authors: ["Shunn, L.", "Ham, F."]
  title: Consistent and accurate state evaluations in variable-density flow simulations
  note: Cited here as of 2007; the copy that was read is undated, and may be of 2006
  mentions: [Shunn and Ham 2007]
shunn2012:
  authors: ["Shunn, L.", "Ham, F.", "Moin, P."]
  title: Verification of variable-density flow solvers using manufactured solutions
  journal: Journal of Computational Physics
  year: 2012
  volume: 231
  pages: 3801-3827
  doi: 10.1016/j.jcp.2012.01.027
stokes1851:
  authors: ["Stokes, G. G."]
  title: On the effect of the internal friction of fluids on the motion of pendulums
  journal: Transactions of the Cambridge Philosophical Society
  year: 1851
  volume: 9
  pages: 8-106
tang2015:
  authors: ["Tang, Y.", "Peters, E. A. J. F.", "Kuipers, J. A. M.", "Kriebitzsch, S. H. L.", "van der Hoef, M. A."]
  title: A new drag correlation from fully resolved simulations of flow past monodisperse static arrays of spheres
  journal: AIChE Journal
  year: 2015
  volume: 61
  pages: 688-698
tencate2002:
  authors: ["ten Cate, A.", "Nieuwstad, C. H.", "Derksen, J. J.", "Van den Akker, H. E. A."]
  title: Particle imaging velocimetry experiments and lattice-Boltzmann simulations on a single sphere settling under gravity
  journal: Physics of Fluids
  year: 2002
  volume: 14
  pages: 4012-4025
tenneti2011:
  authors: ["Tenneti, S.", "Garg, R.", "Subramaniam, S."]
  title: Drag law for monodisperse gas-solid systems using particle-resolved direct numerical simulation of flow past fixed assemblies of spheres
  journal: International Journal of Multiphase Flow
  year: 2011
  volume: 37
  pages: 1072-1092
torch-pme:
  authors: [The authors of torch-pme]
  title: Madelung constants, in the test helpers of torch-pme
  note: github.com/lab-cosmo/torch-pme, commit e29fa56
  mentions: [torch-pme]
vanderhoef2005:
  authors: ["van der Hoef, M. A.", "Beetstra, R.", "Kuipers, J. A. M."]
  title: "Lattice-Boltzmann simulations of low-Reynolds-number flow past mono- and bidisperse arrays of spheres: results for the permeability and drag force"
  journal: Journal of Fluid Mechanics
  year: 2005
  volume: 528
  pages: 233-254
vanderhoef2006:
  authors:
    ["van der Hoef, M. A.", "Ye, M.", "van Sint Annaland, M.", "Andrews, A. T.", "Sundaresan, S.", "Kuipers, J. A. M."]
  title: Multiscale modeling of gas-fluidized beds
  journal: Advances in Chemical Engineering
  year: 2006
  volume: 31
  pages: 65-149
wan2006:
  authors: ["Wan, D.", "Turek, S."]
  title: Direct numerical simulation of particulate flow via multigrid FEM techniques and the fictitious boundary method
  journal: International Journal for Numerical Methods in Fluids
  year: 2006
  volume: 51
  pages: 531-566
wen1966:
  authors: ["Wen, C. Y.", "Yu, Y. H."]
  title: Mechanics of fluidization
  journal: Chemical Engineering Progress Symposium Series
  year: 1966
  volume: 62
  pages: 100-111
wu2009:
  authors: ["Wu, C. L.", "Berrouk, A. S.", "Nandakumar, K."]
  title: Three-dimensional discrete particle model for gas-solid fluidized beds on unstructured mesh
  year: 2009
yao2018:
  authors: ["Yao, Y.", "Capecelatro, J."]
  title: Competition between drag and Coulomb interactions in turbulent particle-laden flows using a coupled-fluid-Ewald-summation based approach
  journal: Physical Review Fluids
  year: 2018
  volume: 3
  pages: "034301"
  doi: 10.1103/PhysRevFluids.3.034301
zick1982:
  authors: ["Zick, A. A.", "Homsy, G. M."]
  title: Stokes flow through periodic arrays of spheres
  journal: Journal of Fluid Mechanics
  year: 1982
  volume: 115
  pages: 13-26
  doi: 10.1017/S0022112082000627
