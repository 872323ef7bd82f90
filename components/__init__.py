"""Controls, tables and figures. They show results and compute none."""
