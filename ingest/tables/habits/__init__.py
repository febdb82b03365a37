"""How crews keep their sheets, and the plain sheet that each habit stands for."""
