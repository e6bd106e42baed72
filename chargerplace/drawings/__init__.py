"""Architects' drawings: walls and a backdrop from a DXF, a picture from a PDF, and a plan written back as DXF."""
