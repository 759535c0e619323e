# The scale of a fit, on which its threshold lies.

# The last step of the margins: max(v^power - floor, 0).
new_scale <- function(power, floors = NULL) {
  list(power = power, floors = as.double(floors))
}

scale_values <- function(values, scale) {
  native(rs_scale(values, scale))
}

fit_scale <- function(fit) {
  new_scale(fit$settings$power, fit$floors)
}
