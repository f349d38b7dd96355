name: varseg
display_name: VariationalSegmentation
categories: [Segmentation, IO]
contributions:
  commands:
    - {id: varseg.read, title: Open a scan, python_name: "varseg_napari.reader:get_reader"}
    - {id: varseg.write, title: Save labels on their scan's grid, python_name: "varseg_napari.reader:write_labels"}
    - {id: varseg.segment, title: Segment by clicking, python_name: "varseg_napari.panel:SegmentPanel"}
    - {id: varseg.trust_region, title: Trust region, python_name: "varseg_napari.methods:TrustRegionPanel"}
    - {id: varseg.normalized_cut, title: Normalized cut, python_name: "varseg_napari.methods:NormalizedCutPanel"}
    - {id: varseg.mixture, title: Mixture, python_name: "varseg_napari.methods:MixturePanel"}
    - {id: varseg.level_set, title: Level set, python_name: "varseg_napari.methods:LevelSetPanel"}
  widgets:
    - {command: varseg.segment, display_name: Segment by clicking}
    - {command: varseg.trust_region, display_name: Trust region}
    - {command: varseg.normalized_cut, display_name: Normalized cut}
    - {command: varseg.mixture, display_name: Mixture}
    - {command: varseg.level_set, display_name: Level set}
  readers:
    - command: varseg.read
      accepts_directories: true
      filename_patterns: ["*.nii", "*.nii.gz", "*.hdr", "*.img", "*.hdr.gz", "*.img.gz", "*.nrrd", "*.nhdr", "*.mha",
        "*.mhd", "*.mgz", "*.mgh", "*.mgh.gz", "*.dcm", "*.tif", "*.tiff", "*.btf", "*.tf8", "*.png", "*.jpg", "*.jpeg",
        # DICOM slices also go by these endings, by none, and by their UIDs.
        "*.ima", "*.dicom", "*[!.][!.][!.][!.][!.][!.]", "*.[0-9]", "*[0-9][0-9]"]
  writers:
    - command: varseg.write
      layer_types: [labels]
      # A name without an ending gets the first, which is that of napari's own writer.
      filename_extensions: [.tif, .tiff, .gz, .nii, .nrrd, .mha, .mgz, .dcm, .png]
      display_name: on the scan's grid
