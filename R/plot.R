max_curves <- 8
