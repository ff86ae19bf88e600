enum: [
  ratio001, ratio002, ratio003, ratio004, ratio005, ratio006, ratio008, ratio011, ratio012,
  ratio017, ratio018, ratio019, ratio027, ratio029, ratio030, DIO, DPO, DSO, turnover]
