"""What several topics share: blocks and intervals, scores, bins and least squares."""
