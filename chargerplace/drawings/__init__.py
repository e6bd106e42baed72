"""Architects' drawings: walls, rooms and a backdrop from a DXF or a PDF, and a plan written back as DXF."""
