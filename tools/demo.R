library(sparserv)

sparse_rv_directions(irish_wind, power = tail_index(irish_wind, k = 100))
cat("\n")
(fit <- auto_directions(irish_wind))

# The README shows a copy of this picture, man/figures/wind.png.
dir.create("build-output", showWarnings = FALSE)
ggplot2::ggsave("build-output/wind.png", plot(fit), width = 7, height = 5, dpi = 110, bg = "white")
cat("\nSaved a picture of the second fit as build-output/wind.png\n")
