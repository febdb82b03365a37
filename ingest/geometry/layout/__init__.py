"""Plots as crews lay them out: a centre, in degrees or UTM, and a radius, sides, a slope or a prism."""
