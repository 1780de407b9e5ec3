# Writes diagnostics.json: chains that are hard in different ways, and what the posterior package makes of them.
# Run it in this folder with `Rscript diagnostics.R`.
library(posterior)
set.seed(1)
ar <- function(n, chains, phi) replicate(chains, as.numeric(arima.sim(list(ar = phi), n)))
cases <- list(
  independent = matrix(rnorm(400), 100),
  sticky = ar(200, 4, 0.9),
  antithetic = ar(100, 4, -0.7),
  heavy_tailed = matrix(rcauchy(400), 100),
  shifted = sweep(ar(100, 4, 0.3), 2, c(0, 0, 0, 2), "+"),
  unequal_spread = sweep(ar(100, 4, 0.3), 2, c(1, 1, 1, 5), "*"),
  tied = round(ar(100, 3, 0.5) * 2),
  odd_length = ar(101, 3, 0.5),
  one_chain = ar(300, 1, 0.6),
  short = matrix(rnorm(32), 8)
)
numbers <- function(x, digits) paste(sprintf(paste0("%.", digits, "g"), x), collapse = ",")
entries <- sapply(names(cases), function(name) {
  x <- matrix(as.numeric(sprintf("%.5g", cases[[name]])), nrow(cases[[name]]))
  values <- suppressWarnings(c(
    mean(x), sd(x), quantile(x, c(0.05, 0.5, 0.95)), mcse_mean(x), rhat(x), ess_bulk(x), ess_tail(x)))
  chains <- paste0("[", apply(x, 2, numbers, 5), "]", collapse = ",")
  sprintf('"%s": {"summary": [%s],\n  "chains": [%s]}', name, numbers(values, 15), chains)
})
cat(sprintf('{"version": "%s",\n%s}\n', packageVersion("posterior"), paste(entries, collapse = ",\n")),
  file = "diagnostics.json")
