#![no_main]

mod driver;

driver::fuzz!(rdd6);
