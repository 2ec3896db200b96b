# Adds to the built-in catalogue.
version: 1
datasets:
  taxis-50: # The trips of Taxis whose id is a multiple of 50; see docs/performance.md.
    credit: Piorkowski, Sarafijanovic-Djukic and Grossglauser, the Cabspotting project (COMSNETS 2009).
