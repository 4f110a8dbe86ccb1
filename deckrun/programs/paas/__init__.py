"""PAAS, the Parametric Antenna Analysis Software of RADC-TR-78-147 (Hancock and Fricke, 1978)."""
