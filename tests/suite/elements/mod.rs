mod adm;
mod convert;
mod dolbyeparse;
mod lifecycle;
mod loudness;
mod mpegh;
#[cfg(feature = "overlay")]
mod overlay;
mod pmdinsert;
mod pmdparse;
mod rdd6parse;
mod render;
mod seeking;
mod upstream;
mod vanc_chain;
mod vancmetaextract;
mod vancmetainsert;
