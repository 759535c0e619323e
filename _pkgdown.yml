destination: build-output/site

template:
  bootstrap: 5

reference:
  - title: Overview
    contents: [sparserv-package]
  - title: Find groups and directions
    contents:
      - group_directions
      - auto_directions
      - sparse_rv_directions
      - muscle_directions
      - damex_directions
      - clef_directions
      - direction_path
  - title: Prepare data
    contents:
      - sparserv-data
      - to_pareto
      - tail_index
      - decluster_runs
      - chunked_data
      - sparserv-limits
      - irish_wind
      - irish_stations
  - title: Read a result
    contents:
      - extremal_directions
      - directions
      - extreme_angles
      - coef.extremal_directions
      - print.extremal_directions
      - plot.extremal_directions
      - sparserv-tidiers
      - predict.extremal_directions
  - title: Judge a result
    contents:
      - sparserv-diagnostics
      - confint.extremal_directions
      - direction_stability
      - compare_directions
      - direction_comparison
  - title: Estimate the spectral law
    contents: [fit_theta, tidy.spectral_law, tail_dependence]
  - title: Find a probability, or draw new events
    contents:
      - joint_model
      - prob_joint
      - return_level
      - simulate.extremal_directions
      - plot.joint_model
      - plot.joint_probabilities
      - plot.return_levels
  - title: Simulate a known model
    contents: [simulators, sim_logistic, recovery_study]
  - title: Theory
    contents: [proj_simplex, spectral_law, prob_z_cone, sim_z, prob_theta_above]

articles:
  - title: Using the package
    navbar: ~
    contents: [sparserv, preparing-data, groups, stocks, probability, copula, tails, threshold, large-data]
  - title: The paper
    navbar: The paper
    contents: [projection, law-of-z, experiments, study]
