<?xml version="1.0" encoding="utf-8"?>
<Smpte2109>
  <ContainerConfig>
    <SampleOffset>0</SampleOffset>
    <DynamicTags>
    </DynamicTags>
  </ContainerConfig>
  <ProfessionalMetadata version="11.0">
    <Title>Grand Prix</Title>
    <AudioSignals>
      <AudioSignal id="1">
        <Name>Signal 1</Name>
      </AudioSignal>
      <AudioSignal id="2">
        <Name>Signal 2</Name>
      </AudioSignal>
      <AudioSignal id="3">
        <Name>Signal 3</Name>
      </AudioSignal>
      <AudioSignal id="4">
        <Name>Signal 4</Name>
      </AudioSignal>
      <AudioSignal id="5">
        <Name>Signal 5</Name>
      </AudioSignal>
      <AudioSignal id="6">
        <Name>Signal 6</Name>
      </AudioSignal>
      <AudioSignal id="7">
        <Name>Signal 7</Name>
      </AudioSignal>
      <AudioSignal id="8">
        <Name>Signal 8</Name>
      </AudioSignal>
      <AudioSignal id="9">
        <Name>Signal 9</Name>
      </AudioSignal>
    </AudioSignals>
    <AudioElements>
      <AudioBed id="1">
        <Name>Circuit</Name>
        <SpeakerConfig>5.1</SpeakerConfig>
        <OutputTargets>
          <OutputTarget id="Left">
            <AudioSignals>
              <ID>1</ID>
            </AudioSignals>
          </OutputTarget>
          <OutputTarget id="Right">
            <AudioSignals>
              <ID>2</ID>
            </AudioSignals>
          </OutputTarget>
          <OutputTarget id="Center">
            <AudioSignals>
              <ID>3</ID>
            </AudioSignals>
          </OutputTarget>
          <OutputTarget id="LFE">
            <AudioSignals>
              <ID>4</ID>
            </AudioSignals>
          </OutputTarget>
          <OutputTarget id="Left Surround">
            <AudioSignals>
              <ID>5</ID>
            </AudioSignals>
          </OutputTarget>
          <OutputTarget id="Right Surround">
            <AudioSignals>
              <ID>6</ID>
            </AudioSignals>
          </OutputTarget>
        </OutputTargets>
      </AudioBed>
      <AudioObject id="2">
        <Name>Commentary</Name>
        <Class>Dialog</Class>
        <DynamicUpdates>False</DynamicUpdates>
        <X_Pos>0.00</X_Pos>
        <Y_Pos>1.00</Y_Pos>
        <Z_Pos>0.00</Z_Pos>
        <Size>0.00</Size>
        <Size_3D>False</Size_3D>
        <Diverge>False</Diverge>
        <AudioSignal>7</AudioSignal>
        <SourceGainDB>0.0dB</SourceGainDB>
      </AudioObject>
      <AudioObject id="3">
        <Name>Commentaire</Name>
        <Class>Dialog</Class>
        <DynamicUpdates>False</DynamicUpdates>
        <X_Pos>0.00</X_Pos>
        <Y_Pos>1.00</Y_Pos>
        <Z_Pos>0.00</Z_Pos>
        <Size>0.00</Size>
        <Size_3D>False</Size_3D>
        <Diverge>False</Diverge>
        <AudioSignal>8</AudioSignal>
        <SourceGainDB>0.0dB</SourceGainDB>
      </AudioObject>
      <AudioObject id="4">
        <Name>Helicopter</Name>
        <Class>Generic</Class>
        <DynamicUpdates>True</DynamicUpdates>
        <X_Pos>-0.50</X_Pos>
        <Y_Pos>0.501</Y_Pos>
        <Z_Pos>1.00</Z_Pos>
        <Size>0.00</Size>
        <Size_3D>False</Size_3D>
        <Diverge>False</Diverge>
        <AudioSignal>9</AudioSignal>
        <SourceGainDB>-6.0dB</SourceGainDB>
      </AudioObject>
    </AudioElements>
    <Presentations>
      <Presentation id="1">
        <Name language="eng">English</Name>
        <Config>5.1 ME + D + O</Config>
        <Language>eng</Language>
        <Element>1</Element>
        <Element>2</Element>
        <Element>4</Element>
      </Presentation>
      <Presentation id="2">
        <Name language="fra">Français</Name>
        <Config>5.1 ME + D + O</Config>
        <Language>fra</Language>
        <Element>1</Element>
        <Element>3</Element>
        <Element>4</Element>
      </Presentation>
    </Presentations>
    <PresentationLoudness>
      <Presentation>
        <PresentationId>1</PresentationId>
        <PracticeType correction_type="realtime">EBU</PracticeType>
        <LoudnessRelativeGated>-23.0</LoudnessRelativeGated>
      </Presentation>
      <Presentation>
        <PresentationId>2</PresentationId>
        <PracticeType correction_type="realtime">EBU</PracticeType>
        <LoudnessRelativeGated>-23.4</LoudnessRelativeGated>
      </Presentation>
    </PresentationLoudness>
    <EncoderConfigurations>
    </EncoderConfigurations>
    <DynamicUpdate sample_time="320">
      <ID>4</ID>
      <X_Pos>-0.399</X_Pos>
      <Y_Pos>0.501</Y_Pos>
      <Z_Pos>1.00</Z_Pos>
    </DynamicUpdate>
    <IAT>
      <Content_ID>
        <UUID>6d1f0c52-8e3b-4a97-b0d4-27c95e1a83f6</UUID>
      </Content_ID>
      <Timestamp>0</Timestamp>
    </IAT>
  </ProfessionalMetadata>
</Smpte2109>
