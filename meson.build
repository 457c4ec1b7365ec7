project('audiometa', 'c',
  version: '0.1.0',
  license: 'MPL-2.0',
  meson_version: '>= 0.62',
  default_options: ['buildtype=release'],
)

gstreamer = dependency('gstreamer-1.0', version: '>= 1.20')
foreach library : ['base', 'video', 'audio', 'rtp', 'sdp']
  dependency('gstreamer-@0@-1.0'.format(library), version: '>= 1.20')
endforeach
dependency('pangocairo')
cargo = find_program('cargo')

# GStreamer searches only its own folder, so a system-wide install goes there.
if get_option('prefix') in ['/usr', '/usr/local']
  plugins = gstreamer.get_variable('pluginsdir')
else
  plugins = get_option('libdir') / 'gstreamer-1.0'
  message('Add @0@ to GST_PLUGIN_PATH'.format(get_option('prefix') / plugins))
endif

built = custom_target('cargo',
  command: [
    files('scripts/cargo-for-meson'),
    meson.project_source_root(),
    meson.project_build_root(),
    get_option('buildtype') == 'debug' ? 'dev' : 'release',
    '@OUTPUT@',
  ],
  output: ['libgstaudiometa.so', 'audiometa'],
  install: true,
  install_dir: [plugins, get_option('bindir')],
  build_always_stale: true,
  console: true,
)

foreach manual : [
  [[], 'audiometa.1', get_option('mandir') / 'man1'],
  [['bash'], 'audiometa.bash', get_option('datadir') / 'bash-completion/completions'],
  [['fish'], 'audiometa.fish', get_option('datadir') / 'fish/vendor_completions.d'],
  [['zsh'], '_audiometa', get_option('datadir') / 'zsh/vendor-completions'],
]
  custom_target(
    # Meson 1.0 looks a built program up on PATH, and wants a full path to exist at setup.
    command: ['env', built[1].full_path(), 'generate', manual[0]],
    depends: built,
    capture: true,
    output: manual[1],
    install: true,
    install_dir: manual[2],
  )
endforeach

test('cargo', find_program('scripts/test'), timeout: 0)
