//! Prints an instance's typed values beside the types that its schema declares.
//!
//! `cargo run --example instance_values -- samples/motor.step MT-520`

use std::error::Error;

use stepdb::{AttributeValue, Database, Import};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [file, key] = &arguments[..] else {
        return Err("usage: instance_values FILE PRODUCT_ID_OR_GLOBAL_ID".into());
    };

    let folder = tempfile::tempdir()?;
    let path = folder.path().join("model.db");
    Import::new(&path).path(file).run()?;
    let database = Database::open(&path)?;

    for id in database.instances_with_key(key, None)? {
        let instance = database.instance(id)?;
        let entity = database
            .schema()?
            .entity(&instance.entity)
            .ok_or("it is a complex instance")?;
        println!("#{} {}", instance.step_id, entity.name);
        for (declared, (name, value)) in entity.attributes.iter().zip(&instance.values) {
            let shown = match value {
                AttributeValue::Reference(target) => database.instance(*target)?.entity,
                other => format!("{other:?}"),
            };
            println!("  {name} : {} = {shown}", declared.express_type);
        }
    }
    Ok(())
}
