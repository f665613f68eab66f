# Default descriptions of five condition states, by family. They are the project's own guide, not a manual's text.
concrete:
  - Sound. At most hairline cracks or stains.
  - Fine cracks, small spalls or sound patches. No bar is losing section.
  - Hollow areas or spalls reach the bars, which show surface rust.
  - Wide cracks or large spalls. Bars have lost a little section, too little to matter for strength.
  - Loss of steel or concrete may affect strength. An engineer must review it.
prestressed:
  - Sound, with no cracks along the tendons.
  - Hairline cracks or shallow spalls. No strand or duct is in view.
  - Spalls uncover ordinary bars, or damp marks follow a duct.
  - Strands are in view or rust-stained, or cracks are opening. No wire is broken.
  - Wires are broken or badly corroded, or an anchorage is failing. An engineer must review it.
steel:
  - No active rust. Any coating or patina is intact.
  - Freckles of rust, or a coating that is starting to fail.
  - Rust covers whole areas, with no measurable loss of section.
  - Pitting, pack rust or loose fasteners. Section loss is measurable but slight.
  - Holes, heavy section loss, growing cracks or buckling. An engineer must review it.
timber:
  - Dry and sound, with shallow checks at most.
  - Surface decay, checks or wear that leave the section whole.
  - Soft spots or splits that go below the surface.
  - Decay, splits or insect damage have taken a small part of the section.
  - Hollow, crushed or broken timber. An engineer must review it.
masonry:
  - Units and joints are tight.
  - Weathered faces or shallow gaps in the mortar.
  - Deep gaps in the mortar, or some cracked units.
  - Loose units, open cracks or slight bulging.
  - Missing units, separating rings or continuing movement. An engineer must review it.
other:
  - No defect of note.
  - Slight wear or cracking.
  - Plain wear or cracking that calls for maintenance.
  - Advanced damage that does not yet affect strength or use.
  - Damage that may affect strength or use. An engineer must review it.
joint:
  - Watertight and free to move.
  - Some debris or a slight weep.
  - Leaks in places, or debris limits its movement.
  - The seal is torn or the edges are breaking up.
  - Open to water, jammed or loose under traffic.
bearing:
  - Seated, aligned and free to move as designed.
  - Light rust, bulging or dirt.
  - Movement is restricted, or alignment is off for the temperature.
  - Heavy rust, splitting or a small loss of bearing area.
  - Seized, displaced or losing its support. An engineer must review it.
protection:
  - Protects the whole surface.
  - Dull or worn, and still protecting.
  - Fails in spots.
  - Gives little protection.
  - Gives no protection.
flag:
  - Present, and repaired or at rest.
  - Present and slight.
  - Present and progressing.
  - Widespread.
  - May affect strength. An engineer must review it.
