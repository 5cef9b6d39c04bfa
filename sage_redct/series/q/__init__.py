"""q-series: their far terms, their equations and the infinite products among them."""
