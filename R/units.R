# Values that say what they are measured in.

# One of the unit of `x`, if it has one.
unit_of <- function(x) {
  kind <- intersect(c("units", "difftime"), oldClass(x))
  if (length(kind) > 0) structure(1, units = attr(x, "units"), class = kind[[1]])
}

with_unit <- function(x, unit) {
  if (is.null(unit)) x else `attributes<-`(x, attributes(unit))
}

name_unit <- function(unit) {
  if (inherits(unit, "units")) {
    need_package("units", "to read these units")
  }
  as.character(units(unit))
}

# The unit of each column of a block, or NULL if none has one.
block_units <- function(block) {
  values <- block$values
  found <- if (is.list(values)) {
    lapply(values[block$columns], function(column) if (is.object(column)) unit_of(column))
  } else {
    rep(list(unit_of(values)), length(block$columns))
  }
  if (any(lengths(found) > 0)) found
}

# The numbers of `x` in the `wanted` unit. They stay as they are unless both have one.
convert_units <- function(x, wanted, what) {
  own <- unit_of(x)
  if (is.null(own)) {
    return(x)
  }
  if (!is.null(wanted) && !identical(own, wanted)) {
    names <- c(name_unit(own), name_unit(wanted))
    refuse <- function(...) {
      stop_sparserv(
        "units",
        sprintf("%s is in %s, which cannot be converted to %s.", what, names[[1]], names[[2]]),
        i = "Give it in the units of the data that were fitted."
      )
    }
    if (!identical(class(own), class(wanted))) {
      refuse()
    }
    convert <- function(x) as.double(unclass(`units<-`(x, value = units(wanted))))
    return(without_noise(tryCatch(convert(x), error = refuse), convert(0 * own)))
  }
  as.double(unclass(x))
}

# A conversion is out in its last few digits, or in those of the `zero` of a temperature. That makes
# 25 degrees Celsius less than 77 Fahrenheit, so a value so near to a round one is taken for it.
conversion_error <- 1e-13

without_noise <- function(values, zero) {
  size <- pmax(abs(values), 10 * abs(zero))
  round <- round(values, 9 - ceiling(log10(size)))
  ifelse((abs(round - values) <= conversion_error * size) %in% TRUE, round, values)
}

# A threshold or radius for the sums of columns that have these `units`, or none.
in_common_unit <- function(x, units, arg = "t") {
  units <- unique(units)
  if (length(units) > 1) x else convert_units(x, units[[1]], sprintf("`%s`", arg))
}

convert_block <- function(block, wanted, arg) {
  own <- if (!is.null(wanted)) block_units(block)
  if (is.null(own) || identical(own, wanted)) {
    return(block)
  }
  block$values <- lapply(seq_along(own), function(j) {
    at <- block$columns[[j]]
    column <- if (is.list(block$values)) {
      block$values[[at]]
    } else {
      cells <- (at - 1) * block$nrow + seq_len(block$nrow)
      with_unit(.subset(block$values, cells), own[[j]])
    }
    name <- format_list(block$variables[[j]])
    convert_units(column, wanted[[j]], sprintf("Column %s of `%s`", name, arg))
  })
  block$columns <- seq_along(own)
  block
}
