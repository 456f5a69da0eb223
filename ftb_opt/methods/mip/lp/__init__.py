"""The LPs under the MIP: our own simplex code, for many short solves as rows come and go, and SoPlex."""
