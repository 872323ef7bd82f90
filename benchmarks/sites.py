"""Simulated sites whose truth is known, for the calibration and the tests."""

from windprofile.analysis.simulation.atmosphere import BeljaarsHoltslagShear
from windprofile.analysis.simulation.campaign import SimulatedCampaign

GRASS = SimulatedCampaign(0.03, (2, 4, 8, 16, 32, 64), (4,))
FARMLAND = SimulatedCampaign(0.15, (10, 20, 40, 60, 80, 100), (10, 60), aloft=True)
FOREST = SimulatedCampaign(2.0, (5, 14, 26, 32, 40, 52), (5, 26, 40), d=14, canopy=20)
CITY = SimulatedCampaign(1.5, (8, 16, 32, 47, 65, 80, 120), (8, 16, 47, 80), d=18, canopy=24)
SONIC = SimulatedCampaign(2.0, (36,), (36,), d=16, canopy=23)
SHORT_MAST = SimulatedCampaign(0.05, (2, 5, 10))
LIDAR = SimulatedCampaign(0.1, (40, 60, 80, 100, 140, 200), aloft=True)
NIGHTS = SimulatedCampaign(0.03, (2, 5, 10, 20, 40), (10,), noise=0.01, phi=BeljaarsHoltslagShear())
