#!/usr/bin/python3
"""Changes the metadata at a programme boundary and reads GstRdd6Meta, as playout.rs does.

Needs Debian's python3-gi and gir1.2-gstreamer-1.0, and the plugin installed or on GST_PLUGIN_PATH.
"""

import sys
from pathlib import Path

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

HERE: Path = Path(__file__).parent
BOUNDARY: int = 2 * Gst.SECOND


def dialnorms(buffer: Gst.Buffer) -> list[tuple[int, int]]:
    """Each programme's id and dialnorm."""
    meta = buffer.get_custom_meta("GstRdd6Meta")
    if meta is None:
        return []
    # Each parent stays in a variable, or the bindings free it while its children are in use.
    fields = meta.get_structure()
    programs = fields.get_value("programs")
    entries = [programs.get_structure(index) for index in range(programs.get_size())]
    return [(entry.get_value("id"), entry.get_value("dialnorm")) for entry in entries]


def change_at_boundary(pad: Gst.Pad, info: Gst.PadProbeInfo) -> Gst.PadProbeReturn:
    if info.get_buffer().pts < BOUNDARY:
        return Gst.PadProbeReturn.OK
    pad.get_parent().set_property("location", str(HERE / "advert.xml"))
    return Gst.PadProbeReturn.REMOVE


def print_changes(
    _: Gst.Pad, info: Gst.PadProbeInfo, shown: list[tuple[int, int]]
) -> Gst.PadProbeReturn:
    buffer = info.get_buffer()
    levels = dialnorms(buffer)
    if levels != shown:
        for program, dialnorm in levels:
            print(f"{buffer.pts / Gst.SECOND:.2f} s programme {program}: dialnorm {dialnorm} dB")
        shown[:] = levels
    return Gst.PadProbeReturn.OK


def main() -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(
        "videotestsrc num-buffers=100 ! video/x-raw,framerate=25/1"
        " ! vancmetainsert name=inserter sdid=2 ! vancmetaextract ! fakesink name=output"
    )
    inserter = pipeline.get_by_name("inserter")
    inserter.set_property("location", str(HERE / "programme.xml"))
    inserter.get_static_pad("sink").add_probe(Gst.PadProbeType.BUFFER, change_at_boundary)
    output = pipeline.get_by_name("output")
    output.get_static_pad("sink").add_probe(Gst.PadProbeType.BUFFER, print_changes, [])

    pipeline.set_state(Gst.State.PLAYING)
    ends = Gst.MessageType.EOS | Gst.MessageType.ERROR
    end = pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, ends)
    pipeline.set_state(Gst.State.NULL)
    if end.type == Gst.MessageType.ERROR:
        sys.exit(end.parse_error()[0].message)


if __name__ == "__main__":
    main()
