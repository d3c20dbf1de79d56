"""Engine outages: recoveries, margins, scans, risk, and designs that survive them."""
