library(testthat)
library(sparserv)

test_check("sparserv")
