"""The parts of vericone.cvxpy that know how CVXPY works inside."""
