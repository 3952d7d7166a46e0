package disaggregation

var FixedAt = fixedAt
