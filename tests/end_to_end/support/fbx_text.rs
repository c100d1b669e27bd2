//! An FBX character that is made from a [`Plain`] clip, without any of rotfeat's code.

use glam::{DMat4, DVec3};

use super::Plain;

fn array(key: &str, values: impl IntoIterator<Item = f64>) -> String {
    let values = Vec::from_iter(values.into_iter().map(|value| value.to_string()));
    format!("{key}: *{} {{\na: {}\n}}\n", values.len(), values.join(","))
}

/// In centimetres, in the first frame of `t_pose`, whose rotations are zero. It has a triangle on
/// each joint, with these corners from it, and its texture is `skin.png` on its maker's computer.
pub fn character(t_pose: &Plain, corners: [DVec3; 3]) -> String {
    let (mut objects, mut links, world) = (String::new(), Vec::new(), t_pose.world(0));
    for (joint, (node, (offset, _))) in t_pose.nodes.iter().zip(t_pose.local(0)).enumerate() {
        let (bone, cluster, bound) =
            (100 + joint, 200 + joint, DMat4::from_translation(world[joint].0));
        let DVec3 { x, y, z } = offset;
        objects += &format!(
            "Model: {bone}, \"Model::{}\", \"LimbNode\" {{\nProperties70:  {{\n\
             P: \"Lcl Translation\", \"Lcl Translation\", \"\", \"A\",{x},{y},{z}\n}}\n}}\n\
             Deformer: {cluster}, \"SubDeformer::\", \"Cluster\" {{\n{}{}{}{}}}\n",
            node.name,
            array("Indexes", (0..3).map(|corner| (3 * joint + corner) as f64)),
            array("Weights", [0.5; 3]),
            array("Transform", bound.inverse().to_cols_array()),
            array("TransformLink", bound.to_cols_array()),
        );
        links.extend([
            (bone, node.parent.map_or(0, |parent| 100 + parent)),
            (cluster, 3),
            (bone, cluster),
        ]);
    }
    let vertices =
        world.iter().flat_map(|(place, _)| corners.map(|corner| (place + corner).to_array()));
    let faces = (0..world.len()).flat_map(|joint| {
        [0.0, 1.0, -3.0 - 6.0 * joint as f64].map(|corner| 3.0 * joint as f64 + corner)
    });
    objects += &format!(
        "Model: 1, \"Model::body\", \"Mesh\" {{\n}}\nGeometry: 2, \"Geometry::\", \"Mesh\" {{\n{}{}\
         LayerElementUV: 0 {{\nMappingInformationType: \"AllSame\"\nReferenceInformationType: \"Direct\"\n{}}}\n}}\n\
         Deformer: 3, \"Deformer::\", \"Skin\" {{\n}}\n\
         Material: 4, \"Material::cloth\", \"\" {{\nShadingModel: \"lambert\"\nProperties70:  {{\n\
         P: \"DiffuseColor\", \"Color\", \"\", \"A\",0.25,0.5,0.75\n}}\n}}\n\
         Texture: 5, \"Texture::skin\", \"\" {{\nRelativeFilename: \"..\\art\\skin.png\"\n}}\n",
        array("Vertices", vertices.flatten()),
        array("PolygonVertexIndex", faces),
        array("UV", [0.25, 0.25]),
    );
    links.extend([(1, 0), (2, 1), (3, 2), (4, 1)]);
    let links =
        String::from_iter(links.iter().map(|(from, to)| format!("C: \"OO\",{from},{to}\n")));
    format!(
        "; FBX 7.5.0 project file\nFBXHeaderExtension:  {{\nFBXVersion: 7500\n}}\nObjects:  {{\n{objects}}}\n\
         Connections:  {{\n{links}C: \"OP\",5,4, \"DiffuseColor\"\n}}\n"
    )
}
