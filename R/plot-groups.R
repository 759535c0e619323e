# Every variable against every group.
plot_groups <- function(fit, n) {
  all <- labelled_table(fit)
  if (nrow(all) == 0) {
    return(plot_nothing(fit))
  }
  shown <- seq_len(min(check_count(n %||% 60, "n"), nrow(all)))
  loadings <- estimator_of(fit)$loadings(fit, shown)
  blocks <- order_blocks(all$members[shown], loadings)
  table <- all[blocks$groups, ]
  labels <- group_labels(table, loadings[, blocks$groups, drop = FALSE], fit$variables, 22)
  loadings <- loadings[blocks$variables, blocks$groups, drop = FALSE]
  at <- which(loadings > 0, arr.ind = TRUE)
  cells <- new_frame(x = at[, 1], y = at[, 2], loading = loadings[at])
  holds <- spread_loadings(length(fit$variables), table$members, 1)
  holds <- holds[blocks$variables, , drop = FALSE]
  lesser <- cells[holds[at] == 0, ]

  d <- length(fit$variables)
  named <- d <= 80
  ggplot2::ggplot(cells, ggplot2::aes(.data$x, .data$y, fill = .data$loading)) +
    ggplot2::geom_tile(data = cells[holds[at] > 0, ], width = 1, height = 0.86) +
    ggplot2::geom_point(
      data = lesser, shape = 21, colour = "grey45", stroke = 0.2, size = min(2, 90 / d + 0.3)
    ) +
    loading_scale("fill") +
    ggplot2::scale_x_continuous(
      breaks = if (named) seq_len(d) else ggplot2::waiver(),
      labels = if (named) axis_names(fit$variables[blocks$variables]) else format_count,
      limits = c(0.5, d + 0.5), expand = c(0, 0)
    ) +
    ggplot2::scale_y_reverse(
      breaks = seq_along(labels), labels = labels, minor_breaks = seq_along(labels)[-1] - 0.5,
      expand = c(0, 0.07)
    ) +
    plot_labels(
      fit, "Variables that are extreme together",
      x = if (!named) "Variables, in the order of their groups", y = NULL,
      notes = c(
        "Each group is named by its strongest members, with its size in brackets.",
        if (nrow(lesser) > 0) "Tiles are members. A dot takes a lesser part, and is no member.",
        left_out(length(shown), nrow(all), "groups, the most frequent")
      )
    ) +
    plot_theme(
      panel.grid.major = ggplot2::element_blank(),
      panel.grid.minor.y = ggplot2::element_line(colour = "grey92", linewidth = 0.3),
      panel.border = ggplot2::element_rect(colour = "grey80", fill = NA),
      axis.text.y = ggplot2::element_text(size = min(9, 230 / length(labels))),
      axis.text.x = ggplot2::element_text(
        angle = 90 * named, hjust = if (named) 1 else 0.5, vjust = 0.5,
        size = if (named) min(9, 330 / d) else 9
      )
    )
}

labelled_table <- function(fit) {
  table <- as.data.frame(fit)
  table$unsure <- if (!is.null(fit$support)) fit$support < 1
  table
}

loading_scale <- function(aesthetic) {
  ggplot2::scale_fill_viridis_c(
    "Loading", option = "mako", direction = -1, limits = c(0, 1), aesthetics = aesthetic
  )
}

# Names for groups that tell them apart, where their first members would not. The leading members
# have some `width`, and the size follows after a `gap`.
group_labels <- function(table, loadings, variables, width, gap = " ") {
  names <- distinct_labels(variables, min(max(width - 3, 12), 24))
  heads <- vapply(seq_len(nrow(table)), function(g) {
    members <- table$members[[g]]
    ranked <- names[members[order(-loadings[members, g])]]
    fits <- max(sum(cumsum(nchar(ranked, "width") + 2) <= width - 2), 1)
    if (length(members) == length(variables) && fits < length(members)) {
      return("All")
    }
    paste(c(ranked[seq_len(fits)], if (fits < length(members)) "..."), collapse = ", ")
  }, "")
  remarks <- paste0(
    ifelse(table$fades %||% FALSE, ", fades", ""), ifelse(table$unsure %||% FALSE, ", unsure", "")
  )
  number_repeats(sprintf("%s%s(%s%s)", heads, gap, format_count(table$size), remarks))
}

# An order of the groups and of the variables in which groups show as blocks. A group comes after
# the least one that holds most of it, and beside those that it overlaps. A variable goes with its
# strongest group, and within that with its strongest inner group.
order_blocks <- function(members, loadings) {
  holds <- spread_loadings(nrow(loadings), members, 1)
  shared <- crossprod(holds)
  size <- diag(shared)
  parent <- vapply(seq_along(size), function(g) {
    around <- which(size > size[[g]] & shared[, g] >= 0.7 * size[[g]])
    c(around[which.min(size[around])], 0L)[[1]]
  }, 0L)

  # Each group also takes in the members of its inner groups, at their loadings there.
  pull <- loadings * holds
  for (g in order(size)[parent[order(size)] > 0]) {
    pull[, parent[[g]]] <- pmax(pull[, parent[[g]]], pull[, g])
  }
  groups <- integer()
  home <- integer(nrow(loadings))
  visit <- function(g) {
    children <- chain_groups(which(parent == g), shared)
    here <- which(home == g & rowSums(pull[, children, drop = FALSE]) > 0)
    home[here] <<- children[max.col(pull[here, children, drop = FALSE], "first")]
    for (child in children) {
      groups <<- c(groups, child)
      visit(child)
    }
  }
  visit(0L)
  position <- match(seq_along(size), groups)
  centre <- (loadings %*% position) / rowSums(loadings)
  list(groups = groups, variables = order(match(home, groups), round(centre, 1)))
}

# Some groups in an order that puts each beside the one that it overlaps most.
chain_groups <- function(groups, shared) {
  size <- diag(shared)
  # One that outweighs all the others comes first.
  chain <- groups[size[groups] > sum(size[groups]) / 2]
  groups <- setdiff(groups, chain)
  while (length(groups) > 0) {
    with_last <- colSums(shared[utils::tail(chain, 1), groups, drop = FALSE])
    with_rest <- colSums(shared[groups, groups, drop = FALSE] > 0)
    best <- order(-with_last, with_rest, -size[groups])[[1]]
    chain <- c(chain, groups[[best]])
    groups <- groups[-best]
  }
  chain
}
