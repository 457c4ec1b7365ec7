#!/usr/bin/env bash
# Puts an RDD 6 document into line 9 of HD video as ST 2020-2 packets, and reads it back.
# Usage: round-trip.sh [DOCUMENT.xml], with the plugin and the command installed.
set -euo pipefail

document=${1:-$(dirname "$0")/programme.xml}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

echo "In:  $document, into line 9 of 1080p25 v210 as ST 2020-2 packets (DID 0x45, SDID 2)"
echo "Out: what vancmetaextract announces as it reads the frames"
echo
gst-launch-1.0 -m videotestsrc num-buffers=50 \
  ! video/x-raw,format=v210,width=1920,height=1080,framerate=25/1 \
  ! vancmetainsert location="$document" carriage=raster line=9 sdid=2 \
  ! vancmetaextract name=x ! queue ! fakesink \
  x.meta ! queue ! filesink location="$work/extracted.rdd6" |
  sed -nE 's/.*event=\(string\)(\w+), running-time=\(guint64\)([0-9]+), summary=\(string\)"(.*)", sdid=.*/\2 \1 \3/p' |
  tr -d '\\' |
  while read -r nanoseconds event summary; do
    printf '%6d ms  %-8s  %s\n' $((nanoseconds / 1000000)) "$event" "$summary"
  done
echo
cd "$work" && audiometa inspect extracted.rdd6
