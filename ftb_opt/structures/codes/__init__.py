"""What coding theory adds over GF(q), where a feasible set is a code of dimension r and distance k + 1."""
