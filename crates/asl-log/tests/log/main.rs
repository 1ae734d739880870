//! Tests of the public interface, in one binary so that they link once.

mod damage;
mod failures;
mod files;
mod layout;
mod model;
mod reading;
mod replay;
mod writing;
