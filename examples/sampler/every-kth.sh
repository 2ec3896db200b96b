#!/bin/sh
# A toy solver with one parameter. Every k-th trajectory is a cluster by itself, and the repeat
# chooses which. It reads `id t x y` from $1, and writes the exchange format to $2.
echo "taking one trajectory in $EVERY, from number $3"
{
  printf '%s\nevery-kth\n0\n' "$1"
  awk -v every="$EVERY" -v from="$3" -f choose.awk "$1"
} >"$2"
