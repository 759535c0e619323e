library(sparserv)

sparse_rv_directions(-diff(log(EuStockMarkets)))
cat("\n")
print(sparse_rv_directions(irish_wind), n = 3)
cat("\n")
(fit <- group_directions(irish_wind))

# The README shows a copy of this picture, man/figures/wind.png.
dir.create("build-output", showWarnings = FALSE)
map <- plot(fit, type = "map", places = irish_stations)
ggplot2::ggsave("build-output/wind.png", map, width = 6, height = 3.8, dpi = 100, bg = "white")
cat("\nSaved a map of the groups as build-output/wind.png\n")
cat("To go on, start R and run vignette(\"sparserv\", package = \"sparserv\").\n")
