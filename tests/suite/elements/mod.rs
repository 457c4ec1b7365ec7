mod lifecycle;
mod rdd6parse;
mod vanc_chain;
mod vancmetaextract;
mod vancmetainsert;
