"""When each record was measured: stamps, zones, intervals and averaging."""
