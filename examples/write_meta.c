/* Supplies audio metadata from C, by adding a meta that has only `data`, and checks with gst-check
 * that it goes on air.
 *
 *   cc write_meta.c $(pkg-config --cflags --libs gstreamer-check-1.0) -o write_meta
 *   audiometa convert programme.xml frame.rdd6 --frames 1
 *   ./write_meta frame.rdd6
 */
#include <gst/check/gstharness.h>

#define PICTURES 5
#define PICTURE_BYTES (16 * 16)
#define PICTURE_TIME (GST_SECOND / 25)

/* The meta's name is registered when the plugin is loaded. */
static void
add_rdd6 (GstBuffer *picture, GBytes *frame)
{
  GstCustomMeta *meta = gst_buffer_add_custom_meta (picture, "GstRdd6Meta");
  gst_structure_set (gst_custom_meta_get_structure (meta), "data", G_TYPE_BYTES, frame, NULL);
}

/* The summary of the frame that the extractor found in the packets of SDID 1, or NULL. */
static const gchar *
summary_on_air (GstBuffer *picture)
{
  gpointer state = NULL;
  GstMeta *meta;

  while ((meta = gst_buffer_iterate_meta (picture, &state))) {
    if (!gst_meta_info_is_custom (meta->info)
        || !gst_custom_meta_has_name ((GstCustomMeta *) meta, "GstRdd6Meta"))
      continue;
    GstStructure *fields = gst_custom_meta_get_structure ((GstCustomMeta *) meta);
    if (gst_structure_has_field (fields, "sdid"))
      return gst_structure_get_string (fields, "summary");
  }
  return NULL;
}

int
main (int argc, char **argv)
{
  gchar *bytes;
  gsize size;

  gst_init (&argc, &argv);
  if (argc != 2 || !g_file_get_contents (argv[1], &bytes, &size, NULL)) {
    g_printerr ("Usage: write_meta FRAME.rdd6\n");
    return 2;
  }
  GBytes *frame = g_bytes_new_take (bytes, size);
  GstHarness *harness = gst_harness_new_parse ("vancmetainsert ! vancmetaextract");
  gst_harness_set_src_caps_str (harness, "video/x-raw,format=GRAY8,width=16,height=16,framerate=25/1");

  int missing = 0;
  for (int index = 0; index < PICTURES; index++) {
    GstBuffer *picture = gst_buffer_new_allocate (NULL, PICTURE_BYTES, NULL);
    GST_BUFFER_PTS (picture) = index * PICTURE_TIME;
    GST_BUFFER_DURATION (picture) = PICTURE_TIME;
    add_rdd6 (picture, frame);

    picture = gst_harness_push_and_pull (harness, picture);
    const gchar *summary = summary_on_air (picture);
    g_print ("picture %d: %s\n", index, summary ? summary : "no metadata");
    missing += summary == NULL;
    gst_buffer_unref (picture);
  }

  gst_harness_teardown (harness);
  g_bytes_unref (frame);
  return missing > 0;
}
