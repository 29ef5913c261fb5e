"""One local search for every mix of limits: simulated annealing over plans that break no rule."""
