#!/bin/sh
# The simplest valid clustering: every trajectory is a cluster by itself.
# Reads `id t x y` from $1 and writes the exchange format to $2.
{
  printf '%s\neach-alone\n0\n' "$1"
  awk '{ vertices[$1]++ }
       END { for (id in vertices) { print id, 0, vertices[id] - 1; print id, 0, vertices[id] - 1 } }' "$1"
} >"$2"
