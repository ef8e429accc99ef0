//! Packages, the pipeline, the object cache and linking.
