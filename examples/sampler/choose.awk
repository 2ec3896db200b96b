{ vertices[$1]++ }
END {
  for (id in vertices)
    if ((id + from) % every == 0) {
      print id, 0, vertices[id] - 1
      print id, 0, vertices[id] - 1
    }
}
