#![no_main]

mod driver;

driver::fuzz!(mpegh);
