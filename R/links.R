# The links of the model, by name as a model keeps them, and by number as the core takes them.

# In the order of the core's `Shape::ALL`, each with the number of its own parameters.
link_shapes <- c(
  "Gaussian" = 1, "inverted logistic" = 1, "frailty" = 2, "heavy noise 5" = 1, "heavy noise 3" = 1,
  "heavy sum 5" = 3, "heavy sum 3" = 3, "Student 16" = 1, "Student 8" = 1, "Student 4" = 1,
  "Student 2" = 1, "logistic" = 1, "exponential 1" = 3, "exponential 3" = 3, "exponential 5" = 3,
  "max-mixture" = 4, "scale mixture" = 4, "Huser-Wadsworth" = 1, "asymmetric logistic" = 2,
  "Pareto" = 3
)

link_terms <- c(paste0("theta_", 1:4), paste0("slope_", 1:10), paste0("scale_", 1:10))

# A table with a row for each of the core's links: its `shape`, and its terms.
name_links <- function(links) {
  values <- matrix(links$values, ncol = length(link_terms), byrow = TRUE)
  terms <- stats::setNames(lapply(seq_along(link_terms), \(k) values[, k]), link_terms)
  frame_from(c(list(shape = names(link_shapes)[links$shapes]), terms))
}

number_links <- function(table) {
  list(
    shapes = match(table$shape, names(link_shapes)),
    values = c(do.call(rbind, unname(as.list(table)[link_terms])))
  )
}

# What a model keeps of a group that has a shock: the `link`, its `replicates`, and the share of the
# group's correlation that lies `across` the shocks within it.
name_learnt <- function(learnt) {
  if (!is.null(learnt)) {
    links <- name_links(learnt$links)
    list(link = links[1, ], replicates = links[-1, ], across = learnt$across)
  }
}

number_learnt <- function(learnt) {
  if (!is.null(learnt)) {
    links <- Map(c, number_links(learnt$link), number_links(learnt$replicates))
    list(links = links, across = learnt$across)
  }
}
