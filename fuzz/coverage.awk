# Sums up libFuzzer's -print_coverage=1 for each file in src/: the functions that were entered, and
# their edges that were taken. An inlined function counts with its caller.
$1 ~ /^(UN)?COVERED_FUNC:$/ && $NF !~ /\/(rustc|registry)\// && match($NF, /src\/[^:]*/) {
  file = substr($NF, RSTART, RLENGTH)
  split($5, edges, "/")
  taken[file] += edges[1]
  all[file] += edges[2]
  functions[file]++
  entered[file] += $1 == "COVERED_FUNC:"
}

END {
  for (file in all) {
    printf "%-52s %3d/%-3d functions %5d/%-5d edges\n", file, entered[file], functions[file], taken[file], all[file]
  }
}
