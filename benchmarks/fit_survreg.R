# Prints the least seconds of three Weibull fits, and the shape. Arguments: a file of doubles
# (the times, then the events) and the number of lives.
library(survival)
arguments <- commandArgs(trailingOnly = TRUE)
lives <- as.integer(arguments[2])
columns <- matrix(readBin(arguments[1], "double", 2 * lives), lives)
seconds <- Inf
for (run in 1:3) {
  taken <- system.time(model <- survreg(Surv(columns[, 1], columns[, 2]) ~ 1, dist = "weibull"))
  seconds <- min(seconds, taken[["elapsed"]])
}
cat(seconds, 1 / model$scale, "\n")
