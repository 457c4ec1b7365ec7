#![no_main]

mod driver;

driver::fuzz!(bw64);
