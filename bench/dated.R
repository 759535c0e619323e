# Whole years of the real daily records, and the figures by which simulated years are judged.

read_dated <- function(folder) {
  read <- function(name) {
    x <- read.csv(file.path(folder, paste0(name, ".csv.gz")))
    data.frame(date = as.Date(x[[1]]), x[-1])
  }
  rain <- read("korean-rain")
  losses <- read("industries")
  losses[-1] <- -losses[-1]
  losses <- losses[losses$date >= "1960-01-01" & losses$date < "2018-01-01", ]
  list(
    # A station that opened late has only zeros in the first year.
    "Irish wind" = irish_wind, "Korean rain" = rain[c(TRUE, colSums(rain[1:365, -1]) > 0)],
    Delaware = read("delaware-flow"), "Dutch heat" = read("dutch-heat"), "US industries" = losses
  )
}

model_of <- function(x) {
  suppressWarnings(joint_model(group_directions(x, na = "pairwise")))
}

# Each figure of `new` over that of the record `x`. Those of single variables are averaged as logs.
# A value is high in the record's top 1%, and the area's is the mean of the standardised variables.
figure_ratios <- function(x, new) {
  seen <- as.matrix(x[-1])
  bars <- apply(seen, 2, quantile, 0.99, na.rm = TRUE)
  standardise <- \(values) scale(values, colMeans(seen, TRUE), apply(seen, 2, sd, TRUE))
  high_in <- \(values) t(t(values) > bars) & !is.na(values)
  by_month <- tapply(rowSums(high_in(seen)), as.POSIXlt(x$date)$mon, sum)
  stormy <- as.integer(names(by_month)[order(-by_month)[1:4]])
  figures <- function(table) {
    when <- as.POSIXlt(table$date)
    values <- as.matrix(table[-1])
    high <- high_in(values)
    scores <- standardise(values)
    area <- rowMeans(scores, TRUE)
    annual <- \(series, f) vapply(split(series, when$year), f, 0, na.rm = TRUE)
    largest <- \(series, days = 1) median(annual(stats::filter(series, rep(1, days)), max))
    list(
      maximum = apply(scores, 2, largest), five_days = largest(area, 5),
      thirty_days = largest(area, 30), run = colSums(high) / colSums(diff(rbind(0, high)) == 1),
      step = apply(abs(diff(scores)), 2, quantile, 0.99, na.rm = TRUE),
      season = sum(high[when$mon %in% stormy, ]) / sum(high), spread = sd(annual(area, mean))
    )
  }
  unlist(Map(\(a, b) exp(mean(log(a / b))), figures(new), figures(x)))
}

# Each real record that has dates, as a list of its single series.
read_series <- function(folder) {
  read <- function(name) read.csv(Sys.glob(file.path(folder, paste0(name, ".csv*"))))
  apart <- \(x) sapply(names(x)[-1], \(name) x[c(names(x)[[1]], name)], simplify = FALSE)
  names <- c(
    "korean-rain", "iberian-rain", "delaware-flow", "dutch-heat", "flight-delays", "industries",
    "swiss-rain-maxima", "us-heat-maxima", "global-temperature"
  )
  tables <- c(sapply(names, read, simplify = FALSE), list("irish-wind" = irish_wind))
  tables$industries[-1] <- -tables$industries[-1]
  peaks <- read("uk-peaks")
  c(lapply(tables, apart), list("uk-peaks" = split(peaks[-1], peaks$gauge)))
}

# The real records of annual maxima, each with a column of years. A water year starts in October.
read_maxima <- function(folder) {
  read <- function(name) read.csv(file.path(folder, name))
  peaks <- read("uk-peaks.csv.gz")
  flows <- tapply(peaks$flow, list(format(as.Date(peaks$date) + 92, "%Y"), peaks$gauge), max)
  list(
    "Swiss rain" = read("swiss-rain-maxima.csv"), "US heat" = read("us-heat-maxima.csv.gz"),
    "UK peaks" = data.frame(Year = as.integer(rownames(flows)), flows, row.names = NULL)
  )
}
