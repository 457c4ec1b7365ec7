#![no_main]

mod driver;

driver::fuzz!(ac3);
