mod dolbyeparse;
mod lifecycle;
mod pmdinsert;
mod pmdparse;
mod rdd6parse;
mod vanc_chain;
mod vancmetaextract;
mod vancmetainsert;
